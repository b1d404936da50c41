package io.actorboot.benchmarks;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;

/** A child program that runs its scenario once for each line that it reads, and prints the result. */
final class ForkedProgram implements AutoCloseable {
    static final String NO_LOGGING = "org.slf4j.nop.NOPServiceProvider";
    static final String LOGBACK = "ch.qos.logback.classic.spi.LogbackServiceProvider";

    private static final String RESULT = "result ";

    private final Process process;

    ForkedProgram(List<String> command) {
        try {
            process = new ProcessBuilder(command)
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static ForkedProgram jvm(String heap, String logging, Class<?> main, String... args) {
        return new ForkedProgram(javaCommand(heap, logging, main, args));
    }

    static List<String> javaCommand(String heap, String logging, Class<?> main, String... args) {
        return javaCommand(heap, logging, main.getName(), args);
    }

    /** Starts a JVM with the class path of this JVM. */
    static List<String> javaCommand(String heap, String logging, String main, String... args) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseG1GC",
                "-XX:+AlwaysPreTouch",
                "-Xms" + heap,
                "-Xmx" + heap,
                "--add-opens=java.base/java.lang=ALL-UNNAMED",
                "--enable-native-access=ALL-UNNAMED",
                "-Dslf4j.provider=" + logging,
                "-Dslf4j.internal.verbosity=WARN"));
        if (Runtime.version().feature() >= 23) {
            command.add("--sun-misc-unsafe-memory-access=allow"); // Without this option, Scala warns in every worker.
        }
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), main));
        command.addAll(List.of(args));
        return command;
    }

    /** The main method of the child JVM calls this method. */
    static void serve(Callable<Double> scenario) throws Exception {
        serveOrders(any -> scenario.call());
    }

    /** Like {@link #serve}, for a program that is told what to run. */
    static void serveOrders(Orders scenarios) throws Exception {
        BufferedReader orders = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line = orders.readLine(); line != null; line = orders.readLine()) {
            double figure = scenarios.run(List.of(line.split(" ", -1)));
            // Do this at once, not before the next run, because this JVM must be quiet while the other contenders run.
            Measurement.usedHeap();
            System.out.println(RESULT + figure);
        }
    }

    double runOnce() throws IOException {
        return run("");
    }

    double run(String order) throws IOException {
        process.getOutputStream().write((order + "\n").getBytes(StandardCharsets.UTF_8));
        process.getOutputStream().flush();
        BufferedReader output = process.inputReader(StandardCharsets.UTF_8);
        for (String line = output.readLine(); line != null; line = output.readLine()) {
            if (line.startsWith(RESULT)) {
                return Double.parseDouble(line.substring(RESULT.length()));
            }
            System.err.println(line);
        }
        throw new IllegalStateException("a worker ended with the code "
                + process.onExit().join().exitValue() + " and no result; any error is above");
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }

    /** Runs the scenario that the words of an order name. */
    interface Orders {
        double run(List<String> words) throws Exception;
    }
}
