package io.actorboot.internal.scheduler;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Cuts time into slices, so that a runner need not read a clock. It stands still while no slice begins.
 *
 * <p>It has a thread of its own and is asked for a tick without a lock. A runner that parked on a lock here would wait
 * for a carrier, and busy runners give up their carriers only at a tick.
 */
final class Ticker {

    private static final long SLICE_NANOS = TimeUnit.MILLISECONDS.toNanos(2);
    private static final long CHORE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private volatile int tick;
    private volatile boolean wanted;
    private volatile boolean closed;
    private volatile @Nullable Thread sleeper;

    int tick() {
        return tick;
    }

    /** Returns the current tick, and makes sure that it will change. */
    int beginSlice() {
        int now = tick;
        if (!wanted) {
            wanted = true;
            LockSupport.unpark(sleeper);
        }
        return now;
    }

    /** Ticks until it is closed, and does the chore ten times a second. */
    void run(Runnable chore) {
        long nextChore = System.nanoTime() + CHORE_NANOS;
        while (!closed) {
            if (wanted) {
                // Cleared before the change: a runner that still saw "wanted" has read the tick before it.
                wanted = false;
                sleepUntil(System.nanoTime() + SLICE_NANOS);
                advance();
            } else {
                sleeper = Thread.currentThread();
                // Read after the write above, and beginSlice() does the two in the other order.
                if (!wanted && !closed) {
                    LockSupport.parkNanos(this, nextChore - System.nanoTime());
                }
                sleeper = null;
            }
            if (System.nanoTime() - nextChore >= 0) {
                chore.run();
                nextChore = System.nanoTime() + CHORE_NANOS;
            }
        }
    }

    private void sleepUntil(long deadline) {
        for (long left = SLICE_NANOS; left > 0; left = deadline - System.nanoTime()) {
            LockSupport.parkNanos(this, left);
        }
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // one thread advances it
    void advance() {
        tick++;
    }

    void close() {
        closed = true;
        LockSupport.unpark(sleeper);
    }
}
