package io.actorboot.internal.io;

import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/** A program and its descendants, which it ends within the time that an owner gives its meta-processes. */
final class ProcessTree {

    private static final Duration TO_FINISH = Duration.ofMillis(200);
    private static final Duration TO_STOP = Duration.ofSeconds(1);
    private static final Duration LOOK_AGAIN = Duration.ofMillis(5);

    private static final long LONGEST_PAUSE_MILLIS = 5_000;

    private final Process program;

    /** Once a process has gone, its children can no longer be found. So they are noted while it runs. */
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
     * Closes its input, asks them to stop and kills them, each with a wait before the next. An interrupt skips those.
     */
    void end(Runnable closeInput) {
        List<ProcessHandle> family = livingWithDescendants(known);
        closeInput.run();
        awaitEnd(List.of(program.toHandle()), TO_FINISH);
        family = livingWithDescendants(family);
        family.forEach(ProcessHandle::destroy);
        awaitEnd(family, TO_STOP);
        livingWithDescendants(family).forEach(ProcessHandle::destroyForcibly);
    }

    /** Each listing reads the system's whole table, so none is made for a process that another has found. */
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
                Thread.sleep(LOOK_AGAIN);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
