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
    private @Nullable Chain chain;

    private final int expected;

    /** Begins a broadcast. {@code expected} is an estimate of the largest number of tasks. */
    public BatchSubmission(Scheduler scheduler, int expected) {
        this.scheduler = scheduler;
        this.expected = Math.clamp(expected, 1, CHAIN_LENGTH);
    }

    /** It does not fail if memory runs out. */
    public void add(Task task) {
        try {
            chain = chain == null ? new Chain(expected) : chain;
        } catch (OutOfMemoryError e) {
            scheduler.share(task);
            return;
        }
        chain.tasks[chain.length++] = task;
        if (chain.length == expected) {
            flush();
        }
    }

    /** Submits the tasks that have been added since the last chain. */
    public void flush() {
        if (chain != null && chain.length == 1) {
            scheduler.submit((Task) chain.tasks[0], Runner.current());
        } else {
            scheduler.share(chain);
        }
        chain = null;
    }

    /**
     * Tasks that are queued as one task. A runner takes the first and keeps the rest in its slot, where the standby
     * runner can find them.
     */
    static final class Chain extends Task {

        /** It is not a {@code Task[]}, whose type check on each store would read the task's cache line. */
        private final Object[] tasks;

        private int length;
        private int taken;

        private Chain(int capacity) {
            this.tasks = new Object[capacity];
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
