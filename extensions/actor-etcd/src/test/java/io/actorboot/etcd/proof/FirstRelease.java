package io.actorboot.etcd.proof;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.actorboot.ActorNode;
import io.actorboot.etcd.Etcd;
import io.actorboot.net.CentralRegistry;
import io.actorboot.net.testing.Programs;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/**
 * Compiles the core, the network and the module for etcd as the first release had them, from the repository's history.
 */
final class FirstRelease {

    private static final String COMMIT = "01788b8";
    private static final List<String> MODULES = List.of("actor-core", "extensions/actor-net", "extensions/actor-etcd");

    private FirstRelease() {}

    /** Returns the class path of the tests, with the release in place of those modules. */
    static String classPath(Path folder) throws Exception {
        boolean hasHistory = catchThrowable(() -> Programs.run(List.of("git", "cat-file", "-e", COMMIT))) == null;
        assumeTrue(hasHistory, "this copy of the sources has no history, or only a shallow one");
        Path archive = Files.createDirectories(folder).resolve("release.tar");
        List<String> command =
                new ArrayList<>(List.of("git", "-C", "../..", "archive", "-o", archive.toString(), COMMIT));
        MODULES.forEach(module -> command.add(module + "/src/main"));
        Programs.run(command);
        Programs.run(List.of("tar", "-xf", archive.toString(), "-C", folder.toString()));

        Set<Path> present = new HashSet<>();
        for (Class<?> type : List.of(ActorNode.class, CentralRegistry.class, Etcd.class)) {
            present.add(Path.of(
                    type.getProtectionDomain().getCodeSource().getLocation().toURI()));
        }
        String libraries = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> !present.contains(Path.of(entry)))
                .collect(Collectors.joining(File.pathSeparator));
        Path classes = compile(folder, libraries);
        return Stream.concat(
                        Stream.of(classes.toString(), libraries),
                        MODULES.stream()
                                .map(module -> folder.resolve(module + "/src/main/resources")
                                        .toString()))
                .collect(Collectors.joining(File.pathSeparator));
    }

    private static Path compile(Path folder, String libraries) throws IOException {
        Path classes = folder.resolve("classes");
        List<String> arguments = new ArrayList<>(
                List.of("-proc:none", "-nowarn", "-parameters", "-cp", libraries, "-d", classes.toString()));
        try (Stream<Path> files = Files.walk(folder)) {
            files.map(Path::toString)
                    .filter(file -> file.endsWith(".java") && !file.endsWith("module-info.java"))
                    .forEach(arguments::add);
        }
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)))
                .isZero();
        return classes;
    }
}
