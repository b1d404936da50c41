package io.actorboot.internal.io;

import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/**
 * An external program and its descendants. Ending them fits within the time that an owner gives its meta-processes to
 * stop.
 */
final class ProcessTree {

    private static final Duration WAIT_AFTER_EOF = Duration.ofMillis(200);
    private static final Duration WAIT_AFTER_DESTROY = Duration.ofSeconds(1);
    private static final Duration POLL_INTERVAL = Duration.ofMillis(5);

    private static final long LONGEST_PAUSE_MILLIS = 5_000;

    private final Process program;

    /** The children of a process cannot be found after the process has exited, so they are recorded while it runs. */
    private volatile List<ProcessHandle> known;

    ProcessTree(Process program) {
        this.program = program;
        this.known = List.of(program.toHandle());
    }

    int awaitExit() throws InterruptedException {
        for (long pause = 100;
                !program.waitFor(pause, TimeUnit.MILLISECONDS);
                pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
            known = livingWithDescendants(known);
        }
        return program.exitValue();
    }

    /**
     * Closes the program's input, then asks all the processes to stop, and then kills them. It waits between these
     * steps, unless the thread is interrupted.
     */
    void end(Runnable closeInput) {
        List<ProcessHandle> living = livingWithDescendants(known);
        closeInput.run();
        awaitEnd(List.of(program.toHandle()), WAIT_AFTER_EOF);
        living = livingWithDescendants(living);
        living.forEach(ProcessHandle::destroy);
        awaitEnd(living, WAIT_AFTER_DESTROY);
        livingWithDescendants(living).forEach(ProcessHandle::destroyForcibly);
    }

    /**
     * Listing descendants reads the system's whole process table, so it is skipped for a process that an earlier
     * listing has found.
     */
    private static List<ProcessHandle> livingWithDescendants(List<ProcessHandle> processes) {
        Set<ProcessHandle> all = new LinkedHashSet<>();
        for (ProcessHandle process : processes) {
            if (process.isAlive() && all.add(process)) {
                process.descendants().forEach(all::add);
            }
        }
        return List.copyOf(all);
    }

    private static void awaitEnd(List<ProcessHandle> processes, Duration limit) {
        Future<Boolean> late =
                new CompletableFuture<Boolean>().completeOnTimeout(true, limit.toMillis(), TimeUnit.MILLISECONDS);
        try {
            while (!late.isDone() && processes.stream().anyMatch(ProcessHandle::isAlive)) {
                Thread.sleep(POLL_INTERVAL);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
