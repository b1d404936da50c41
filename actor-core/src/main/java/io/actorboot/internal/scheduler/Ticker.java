package io.actorboot.internal.scheduler;

import io.actorboot.internal.timer.OutOfMemory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Divides time into slices by advancing a counter, so that a runner does not have to read a clock. The counter stops
 * while no runner begins a slice.
 *
 * <p>The ticker has a platform thread of its own, and a runner requests a tick without taking a lock. A runner that
 * parked on a lock here would need a carrier to continue, and busy runners give up their carriers only at a tick.
 */
final class Ticker {

    private static final long SLICE_NANOS = TimeUnit.MILLISECONDS.toNanos(2);
    private static final long CHECK_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private volatile int tick;
    private volatile boolean tickRequested;
    private volatile boolean closed;
    private volatile @Nullable Thread sleeper;

    int tick() {
        return tick;
    }

    /** Returns the current tick, and makes sure that it will change. */
    int beginSlice() {
        int now = tick;
        if (!tickRequested) {
            tickRequested = true;
            LockSupport.unpark(sleeper);
        }
        return now;
    }

    /** Ticks until the ticker is closed, and runs each check ten times a second. No error ends it. */
    void run(Runnable... checks) {
        long nextCheck = System.nanoTime() + CHECK_INTERVAL_NANOS;
        while (!closed) {
            try {
                tickOrSleep(nextCheck);
            } catch (Throwable e) {
                OutOfMemory.pauseAfter(e);
            }
            if (System.nanoTime() - nextCheck >= 0) {
                for (Runnable check : checks) {
                    try {
                        check.run();
                    } catch (Throwable e) {
                        OutOfMemory.record(e); // each check is soon repeated
                    }
                }
                nextCheck = System.nanoTime() + CHECK_INTERVAL_NANOS;
            }
        }
    }

    private void tickOrSleep(long nextCheck) {
        Thread.interrupted();
        if (tickRequested) {
            // The flag is cleared before the tick advances. A runner that still saw the flag set has therefore read the
            // old tick, and will see it change.
            tickRequested = false;
            sleepUntil(System.nanoTime() + SLICE_NANOS);
            advance();
        } else {
            sleeper = Thread.currentThread();
            // The flag is read after the sleeper is set. beginSlice() sets the flag before it reads the sleeper.
            if (!tickRequested && !closed) {
                LockSupport.parkNanos(this, nextCheck - System.nanoTime());
            }
            sleeper = null;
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
