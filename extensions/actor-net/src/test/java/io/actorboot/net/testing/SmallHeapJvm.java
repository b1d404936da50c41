package io.actorboot.net.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Runs a main class of the tests in a JVM of its own, with a heap of 256 MB, and talks to it in lines. */
public final class SmallHeapJvm implements AutoCloseable {
    /** Begins an argument that names a folder whose classes replace those of the tests. */
    public static final String FIRST_ON_CLASS_PATH = "-cp=";

    private static final Duration PATIENCE = Duration.ofSeconds(120);

    private final Process process;
    private final List<String> lines = new ArrayList<>();
    private int nextLine;
    private boolean ended;

    private SmallHeapJvm(Process process) {
        this.process = process;
        Thread.ofPlatform().daemon().start(this::readOutput);
    }

    /** Starts the class. Arguments that begin with {@code -D} or {@code -X} go to the JVM. */
    public static SmallHeapJvm start(Class<?> main, String... arguments) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:+UseG1GC",
                "-XX:TieredStopAtLevel=1", // the optimizing compiler would take a core for most of the JVM's life
                "-cp",
                System.getProperty("java.class.path"),
                main.getName()));
        for (String argument : arguments) {
            if (argument.startsWith(FIRST_ON_CLASS_PATH)) {
                int path = command.indexOf("-cp") + 1;
                command.set(
                        path,
                        argument.substring(FIRST_ON_CLASS_PATH.length()) + File.pathSeparator + command.get(path));
            } else {
                command.add(argument.matches("-[DX].*") ? command.indexOf("-cp") : command.size(), argument);
            }
        }
        try {
            return new SmallHeapJvm(
                    new ProcessBuilder(command).redirectErrorStream(true).start());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void readOutput() {
        try {
            process.inputReader(UTF_8).lines().forEach(this::add);
        } catch (UncheckedIOException e) {
            add("The output has ended: " + e);
        }
        synchronized (this) {
            ended = true;
            notifyAll();
        }
    }

    private synchronized void add(String line) {
        lines.add(line);
        notifyAll();
    }

    /** Waits for the next line that begins with the prefix, and returns the rest of that line. */
    public synchronized String awaitLine(String prefix) throws InterruptedException {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (true) {
            while (nextLine < lines.size()) {
                String line = lines.get(nextLine++);
                if (line.startsWith(prefix)) {
                    return line.substring(prefix.length()).strip();
                }
            }
            if (ended || System.nanoTime() - deadline > 0) {
                throw new AssertionError("The JVM did not print '" + prefix + "'. Its last lines were:\n"
                        + String.join("\n", lines.subList(Math.max(0, lines.size() - 40), lines.size())));
            }
            TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
        }
    }

    /** Writes a line to the JVM's standard input. */
    public void send(String line) throws IOException {
        process.getOutputStream().write((line + "\n").getBytes(UTF_8));
        process.getOutputStream().flush();
    }

    /** Returns all that the JVM has printed so far. */
    public synchronized String output() {
        return String.join("\n", lines);
    }

    public Process process() {
        return process;
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
