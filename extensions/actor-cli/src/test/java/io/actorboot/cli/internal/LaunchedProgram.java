package io.actorboot.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A program that a test has started, with its output in a file. */
final class LaunchedProgram implements AutoCloseable {

    static final Path CLI = Path.of("target", "actor-cli.jar").toAbsolutePath();

    private final Process process;
    private final Path log;

    LaunchedProgram(Path folder, Map<String, String> environment, List<String> command) throws IOException {
        log = Files.createTempFile(Path.of("target"), "launched", ".log");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().putAll(environment);
        process = builder.start();
    }

    static LaunchedProgram jar(Path jar, Path folder, Map<String, String> environment, String arguments)
            throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-jar",
                jar.toString()));
        command.addAll(List.of(arguments.split(" ")));
        return new LaunchedProgram(folder, environment, command);
    }

    String output() throws IOException {
        return Files.readString(log);
    }

    /** Waits for output that matches, and returns its last group. */
    String says(String regex) throws IOException {
        Pattern pattern = Pattern.compile(regex);
        await().pollInterval(Duration.ofMillis(50))
                .atMost(Duration.ofMinutes(2))
                .until(() -> !process.isAlive() || pattern.matcher(output()).find());
        Matcher found = pattern.matcher(output());
        assertThat(found.find()).as("%s in %s", regex, output()).isTrue();
        return found.group(found.groupCount());
    }

    String endsWith(int code) throws IOException, InterruptedException {
        assertThat(process.waitFor(10, TimeUnit.MINUTES)).as(output()).isTrue();
        assertThat(process.exitValue()).as(output()).isEqualTo(code);
        return output();
    }

    /** Stops the program, which must exit when it is asked to. */
    @Override
    public void close() throws InterruptedException {
        process.destroy();
        boolean ended = process.waitFor(1, TimeUnit.MINUTES);
        process.destroyForcibly();
        assertThat(ended).isTrue();
    }

    void kill() {
        process.destroyForcibly().onExit().join();
    }
}
