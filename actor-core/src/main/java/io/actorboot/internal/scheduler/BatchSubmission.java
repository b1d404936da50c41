package io.actorboot.internal.scheduler;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Submits many tasks in chains, so that the shared queue is touched once for each chain. An instance is used by one
 * thread, for one broadcast.
 */
public final class BatchSubmission {

    private static final int CHAIN_LENGTH = 256;

    private final Scheduler scheduler;
    /**
     * This is not a {@code Task[]}, because the type check on each store into such an array would read the task's cache
     * line.
     */
    private Object @Nullable [] tasks;

    private int count;
    private final int expected;

    /** Begins a broadcast. {@code expected} is an estimate of the largest number of tasks. */
    public BatchSubmission(Scheduler scheduler, int expected) {
        this.scheduler = scheduler;
        this.expected = Math.clamp(expected, 1, CHAIN_LENGTH);
    }

    public void add(Task task) {
        if (tasks == null) {
            tasks = new Object[expected];
        }
        tasks[count++] = task;
        if (count == CHAIN_LENGTH || count == expected) {
            flush();
        }
    }

    /** Submits the tasks that have been added since the last chain. */
    public void flush() {
        if (tasks != null && count == 1) {
            scheduler.submit((Task) tasks[0], Runner.current());
        } else if (tasks != null) {
            scheduler.share(new Chain(tasks, count));
        }
        tasks = null;
        count = 0;
    }

    /**
     * Tasks that are queued as one task. A runner takes the first and keeps the rest in its slot, where the standby
     * runner can find them.
     */
    static final class Chain extends Task {

        private final Object[] tasks;
        private final int length;
        private int taken;

        private Chain(Object[] tasks, int length) {
            this.tasks = tasks;
            this.length = length;
        }

        @Override
        Task unpack(Runner runner) {
            Task next = (Task) tasks[taken++];
            if (taken < length) {
                runner.runNext(this);
            }
            return next;
        }

        @Override
        void forEach(Consumer<Task> visitor) {
            for (int i = taken; i < length; i++) {
                visitor.accept((Task) tasks[i]);
            }
        }

        @Override
        protected boolean run(Runner runner) {
            throw new IllegalStateException("a chain is unpacked, not run");
        }
    }
}
