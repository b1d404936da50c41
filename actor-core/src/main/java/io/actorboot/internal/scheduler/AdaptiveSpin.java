package io.actorboot.internal.scheduler;

import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/**
 * Busy-waits briefly for another thread, for as long as such spins have been succeeding.
 *
 * <p>A spin is cheaper than a thread switch only while the other thread is running on another core. Otherwise the spin
 * may keep the core from the thread that it waits for. So each failed spin doubles a pause during which no spin is
 * tried, and each successful spin shortens the pause by an eighth. Threads may share an instance, because a data race
 * only changes the pause a little.
 */
public final class AdaptiveSpin {

    static final long MAX_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(4);

    private static final boolean ONE_CORE = Runtime.getRuntime().availableProcessors() == 1;
    private static final int POLLS_PER_CLOCK_READ = 32;

    private final long spinNanos;
    private final LongSupplier clock;
    private long pauseNanos;
    private long pausedAt;

    AdaptiveSpin(long spinNanos, LongSupplier clock) {
        this.spinNanos = spinNanos;
        this.clock = clock;
    }

    /** Spins for about as long as it takes to park and resume a virtual thread. */
    static AdaptiveSpin ofVirtualThread() {
        return new AdaptiveSpin(ONE_CORE ? 0 : 3_000, System::nanoTime);
    }

    /** Spins for about as long as it takes to park and resume a platform thread, which goes through the kernel. */
    static AdaptiveSpin ofPlatformThread() {
        return new AdaptiveSpin(ONE_CORE ? 0 : 30_000, System::nanoTime);
    }

    /** Returns true if the condition became true during a spin. Returns false if the spin failed or was skipped. */
    public boolean spinUntil(BooleanSupplier condition) {
        long began = clock.getAsLong();
        long pause = pauseNanos;
        if (spinNanos == 0 || (pause > 0 && began - pausedAt < pause)) {
            return false;
        }
        do {
            for (int i = 0; i < POLLS_PER_CLOCK_READ; i++) {
                if (condition.getAsBoolean()) {
                    if (pause > 0) {
                        pauseNanos = pause * 7 / 8;
                    }
                    return true;
                }
                Thread.onSpinWait();
            }
        } while (clock.getAsLong() - began < spinNanos);
        pausedAt = began + spinNanos;
        pauseNanos = Math.clamp(2 * pause, spinNanos, MAX_PAUSE_NANOS);
        return false;
    }
}
