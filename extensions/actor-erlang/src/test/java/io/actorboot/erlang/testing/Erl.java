package io.actorboot.erlang.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.net.testing.Programs;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.awaitility.Awaitility;

/**
 * A real Erlang node on loopback, with a shell to type into. It is the {@code erl} on the path, or the one in the
 * folder that the system property {@code erlang.bin} names.
 */
public final class Erl implements AutoCloseable {

    public static final String COOKIE = "a-cookie-for-tests";

    private static final String MARK = "=> ";
    private static Path compiled;

    public final String name;
    public final Process process;

    private final BlockingQueue<String> values = new LinkedBlockingQueue<>();
    private final StringBuffer output = new StringBuffer();

    /** A name with a dot is a long one. */
    public Erl(String name, int epmdPort, String... flags) {
        this.name = name;
        List<String> command = new ArrayList<>(List.of(program("erl"), name.contains(".") ? "-name" : "-sname", name));
        command.addAll(List.of(flags));
        command.addAll(command.contains("-setcookie") ? List.of() : List.of("-setcookie", COOKIE));
        command.addAll(List.of(
                "-noshell -start_epmd false +S 1 +sbwt none +pc unicode -kernel inet_dist_use_interface {127,0,0,1}"
                        .split(" ")));
        command.addAll(List.of("-pa", probe().toString(), "-s", "probe", "main"));
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment().putAll(Map.of("ERL_EPMD_PORT", "" + epmdPort, "ERL_CRASH_DUMP_SECONDS", "0"));
        process = start(builder);
        Thread.ofPlatform()
                .daemon()
                .start(() -> process.inputReader(UTF_8).lines().forEach(line -> {
                    output.append(line, 0, Math.min(line.length(), 1_000)).append('\n');
                    if (line.startsWith(MARK)) {
                        values.add(line.substring(MARK.length()));
                    }
                }));
        assertThat(value()).isEqualTo("ready");
    }

    private static String program(String name) {
        String folder = System.getProperty("erlang.bin");
        return (folder == null ? Programs.find(name) : Path.of(folder, name)).toString();
    }

    private static Process start(ProcessBuilder builder) {
        try {
            return builder.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static synchronized Path probe() {
        if (compiled == null) {
            try (InputStream source = Erl.class.getResourceAsStream("probe.erl")) {
                Path folder = Files.createTempDirectory(Path.of("target"), "erlang");
                Files.copy(source, folder.resolve("probe.erl"));
                Programs.run(List.of(program("erlc"), "-o", "" + folder, "" + folder.resolve("probe.erl")));
                compiled = folder;
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return compiled;
    }

    /** Starts Erlang's own epmd, and waits until it answers. */
    public static Process epmd(int port) {
        Process epmd = start(new ProcessBuilder(program("epmd"), "-address", "127.0.0.1", "-port", "" + port)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD));
        Awaitility.await().pollInterval(Duration.ofMillis(10)).untilAsserted(() -> names(port));
        return epmd;
    }

    /** What Erlang's own client prints of an epmd. */
    public static String names(int port) {
        return Programs.run(List.of(program("epmd"), "-port", "" + port, "-names"));
    }

    /** Returns the value of expressions as Erlang prints it, or {@code {Class,Reason}} of their exception. */
    public String eval(String expressions, Object... arguments) {
        type(expressions, arguments);
        return value();
    }

    public void type(String expressions, Object... arguments) {
        line(expressions.formatted(arguments).replace('\n', ' ') + " .");
    }

    /** Begins a new shell process, with no variables, links or messages. */
    public void reset() {
        line("reset");
        String value;
        do { // past what a failed test has left unread
            value = value();
        } while (!value.equals("ready"));
    }

    private void line(String text) {
        try {
            process.getOutputStream().write((text + "\n").getBytes(UTF_8));
            process.getOutputStream().flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public String value() {
        try {
            String value = values.poll(60, TimeUnit.SECONDS);
            assertThat(value).as("Erlang's answer, after %s", output).isNotNull();
            return value;
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    /** The shell's next message. */
    public String next() {
        return eval("probe:next()");
    }

    public int release() {
        return Integer.parseInt(eval("list_to_integer(erlang:system_info(otp_release))"));
    }

    public String output() {
        return output.toString();
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
