package io.actorboot.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.loader.tools.Library;
import org.springframework.boot.loader.tools.LibraryScope;
import org.springframework.boot.loader.tools.Repackager;

/** Builds an application against the packaged starter with no compiler flag, and runs it in a JVM of its own. */
@Tag("long")
class FreshApplicationIT {

    private static final String MAIN = "fresh.FreshApplication";

    @TempDir
    static Path work;

    private static String libraries;
    private static Path classes;
    private static Path jar;

    @BeforeAll
    static void build() throws IOException {
        libraries = Files.readString(Path.of("target", "runtime.classpath")).strip();
        classes = work.resolve("classes");
        compile(Path.of("src", "test", "java", "fresh"), classes, libraries);

        jar = work.resolve("fresh.jar");
        var archiver = java.util.spi.ToolProvider.findFirst("jar").orElseThrow();
        assertThat(archiver.run(System.out, System.err, "cf", jar.toString(), "-C", classes.toString(), "."))
                .isZero();
        Repackager repackager = new Repackager(jar.toFile());
        repackager.setMainClass(MAIN);
        repackager.repackage(callback -> {
            for (String library : libraries.split(File.pathSeparator)) {
                callback.library(new Library(new File(library), LibraryScope.COMPILE));
            }
        });
    }

    private static void compile(Path sources, Path output, String classpath) throws IOException {
        try (Stream<Path> files = Files.walk(sources)) {
            String[] arguments = Stream.concat(
                            Stream.of("-d", output.toString(), "-cp", classpath),
                            files.map(Path::toString).filter(name -> name.endsWith(".java")))
                    .toArray(String[]::new);
            assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments))
                    .isZero();
        }
    }

    private static Process java(Path log, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString(), "-XX:TieredStopAtLevel=1"));
        command.addAll(List.of(arguments));
        return new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
    }

    private static String runsAndStopsCleanly(String... arguments) throws Exception {
        assumeTrue(Runtime.version().feature() >= 24, "before JDK 24 the application's pinned initializer freezes");
        Path log = Files.createTempFile(work, "run", ".log");
        Process application = java(log, arguments);
        try {
            await().atMost(Duration.ofSeconds(90))
                    .failFast(() -> assertThat(application.isAlive())
                            .as(Files.readString(log))
                            .isTrue())
                    .untilAsserted(() -> assertThat(Files.readString(log))
                            .contains("hello contract, hello handler", "touched 5000"));
            assertThat(listeningSockets(application)).isEmpty();
            application.destroy();
            assertThat(application.waitFor(60, TimeUnit.SECONDS)).isTrue();
            assertThat(Files.readString(log))
                    .contains("greeter ended with SHUTDOWN")
                    .doesNotContain("ERROR", "BeanPostProcessor");
            return Files.readString(log);
        } finally {
            application.destroyForcibly();
        }
    }

    /** The process's TCP and UDP sockets, where the system lists them as Linux does. */
    private static List<String> listeningSockets(Process process) throws IOException {
        Path proc = Path.of("/proc", String.valueOf(process.pid()));
        List<String> found = new ArrayList<>();
        for (String table : List.of("tcp", "tcp6", "udp", "udp6")) {
            Path file = proc.resolve("net").resolve(table);
            for (String line : Files.exists(file) ? Files.readAllLines(file) : List.<String>of()) {
                String[] columns = line.strip().split("\\s+");
                if (owns(proc, "socket:[" + columns[9] + "]")) {
                    found.add(table + " " + columns[1]);
                }
            }
        }
        return found;
    }

    private static boolean owns(Path proc, String socket) throws IOException {
        try (Stream<Path> descriptors = Files.list(proc.resolve("fd"))) {
            return descriptors.anyMatch(descriptor -> {
                try {
                    return Files.readSymbolicLink(descriptor).toString().equals(socket);
                } catch (IOException closedMeanwhile) {
                    return false;
                }
            });
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void itRunsFromARepackagedJar(boolean lazily) throws Exception {
        runsAndStopsCleanly("-jar", jar.toString(), "--spring.main.lazy-initialization=" + lazily);
    }

    @Test
    void itRunsAfterAotProcessing() throws Exception {
        Path sources = work.resolve("aot-sources");
        Path resources = work.resolve("aot-resources");
        Path generated = work.resolve("aot-classes");
        Path log = work.resolve("aot.log");
        String plain = classes + File.pathSeparator + libraries;
        Process processor = java(
                log,
                "-cp",
                plain,
                "org.springframework.boot.SpringApplicationAotProcessor",
                MAIN,
                sources.toString(),
                resources.toString(),
                generated.toString(),
                "fresh",
                "fresh");
        try {
            assertThat(processor.waitFor(90, TimeUnit.SECONDS) && processor.exitValue() == 0)
                    .as(Files.readString(log))
                    .isTrue();
        } finally {
            processor.destroyForcibly();
        }
        String all = String.join(File.pathSeparator, generated.toString(), resources.toString(), plain);
        compile(sources, generated, all);
        assertThat(runsAndStopsCleanly("-Dspring.aot.enabled=true", "-cp", all, MAIN))
                .contains("Starting AOT-processed");
    }
}
