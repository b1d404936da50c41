package io.actorboot.internal.timer;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Runs tasks one at a time and in order, on the threads of another executor. A task that throws is not repeated, and
 * the later tasks still run. Safe on any thread.
 */
public final class SerialExecutor implements Executor {

    /** After this many tasks, the thread goes back to the other executor. */
    private static final int BATCH = 16;

    private final Executor threads;
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    private final AtomicInteger unfinished = new AtomicInteger();
    private final Runnable runBatch = this::runBatch;

    public SerialExecutor(Executor threads) {
        this.threads = threads;
    }

    @Override
    public void execute(Runnable task) {
        tasks.add(task);
        if (unfinished.getAndIncrement() == 0) {
            threads.execute(runBatch);
        }
    }

    /** Returns how many tasks are waiting or running. */
    public int unfinished() {
        return unfinished.get();
    }

    private void runBatch() {
        for (int n = 0; n < BATCH; n++) {
            runNext();
            if (unfinished.decrementAndGet() == 0) {
                return;
            }
        }
        threads.execute(runBatch);
    }

    private void runNext() {
        try {
            OutOfMemory.awaitRoom();
            tasks.remove().run();
        } catch (Throwable e) {
            try {
                OutOfMemory.record(e);
                WorkerPool.logFailure(e);
            } catch (Throwable unloggable) {
                OutOfMemory.record(unloggable);
            }
        }
    }
}
