package io.actorboot.internal.report;

import io.actorboot.DeadLetter;
import io.actorboot.internal.timer.OutOfMemory;
import io.actorboot.internal.timer.SerialExecutor;
import io.actorboot.spi.TimeSource;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * Keeps slow callbacks of the application from holding up the event loops, which also carry the heartbeats between
 * nodes.
 *
 * <p>Callbacks run on the event loop as long as they take less than a tenth of each second. After that they are queued,
 * and another thread runs them in order. If the queue is full or the heap is short, the event loop runs the callback
 * itself again, which slows the senders down. Safe on any thread.
 */
final class EventLoopCallbacks {

    private static final long WINDOW_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final long FLUSH_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final int MAX_QUEUED = 100_000;

    private final TimeSource time;
    private final SerialExecutor queue;
    private final AtomicLong spentNanos = new AtomicLong();
    private volatile long windowStart;

    EventLoopCallbacks(TimeSource time) {
        this.time = time;
        this.windowStart = time.nanoTime();
        this.queue = new SerialExecutor(time.executorFor(DeadLetter.class));
    }

    void run(Runnable callback) {
        long start = time.nanoTime();
        if (start - windowStart > WINDOW_NANOS) {
            windowStart = start;
            spentNanos.set(0);
        }
        int queued = queue.unfinished();
        if ((queued > 0 || spentNanos.get() > WINDOW_NANOS / 10) && queued < MAX_QUEUED && !OutOfMemory.isHeapShort()) {
            queue.execute(callback);
        } else {
            callback.run();
            spentNanos.addAndGet(time.nanoTime() - start);
        }
    }

    /** Waits up to two seconds for the queued callbacks, and returns how many are left. */
    int awaitQueued() {
        long start = time.nanoTime();
        while (queue.unfinished() > 0 && time.nanoTime() - start < FLUSH_NANOS) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(2));
        }
        return queue.unfinished();
    }
}
