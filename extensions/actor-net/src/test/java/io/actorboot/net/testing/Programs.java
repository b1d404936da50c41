package io.actorboot.net.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds and runs the programs that tests need. */
public final class Programs {

    private Programs() {}

    /** Skips the test if it is neither on the path nor in one of the folders, or in CI fails it. */
    public static Path find(String name, String... folders) {
        Optional<Path> found = Stream.concat(
                        Stream.of(System.getenv("PATH").split(File.pathSeparator)), Stream.of(folders))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable)
                .findFirst();
        require(found.isPresent(), name + " is not installed");
        return found.orElseThrow();
    }

    /** Skips the test if the machine lacks something, or in CI fails it. */
    public static void require(boolean present, String lack) {
        assumeTrue(present || "true".equals(System.getenv("CI")), lack);
        assertThat(present).as(lack).isTrue();
    }

    /** Returns the output of a command, which must succeed. */
    public static String run(List<String> command) {
        try {
            Process process =
                    new ProcessBuilder(command).redirectErrorStream(true).start();
            String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            assertThat(process.waitFor()).as("%s: %s", command, output).isZero();
            return output;
        } catch (IOException | InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    public static void signal(Process process, String which) {
        run(List.of("sh", "-c", "kill -" + which + " " + process.pid()));
    }
}
