package io.actorboot.internal.scheduler;

import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/**
 * Spins for another thread, as long as that has been paying.
 *
 * <p>A spin beats a switch of threads only while the other thread is running on another core. Otherwise it may keep the
 * core from the very thread that it waits for. So each spin that comes to nothing doubles a pause in which there are no
 * spins, and each that succeeds takes an eighth off. Threads may share one: a race changes the pause a little.
 */
public final class AdaptiveSpin {

    static final long MAX_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(4);

    private static final boolean ONE_CORE = Runtime.getRuntime().availableProcessors() == 1;
    private static final int LOOKS_BETWEEN_CLOCKS = 32;

    private final long spinNanos;
    private final LongSupplier clock;
    private long pauseNanos;
    private long pausedAt;

    AdaptiveSpin(long spinNanos, LongSupplier clock) {
        this.spinNanos = spinNanos;
        this.clock = clock;
    }

    /** For about as long as it takes to park a virtual thread and have it back. */
    static AdaptiveSpin ofVirtualThread() {
        return new AdaptiveSpin(ONE_CORE ? 0 : 3_000, System::nanoTime);
    }

    /** The same for a platform thread, which goes through the kernel. */
    static AdaptiveSpin ofPlatformThread() {
        return new AdaptiveSpin(ONE_CORE ? 0 : 30_000, System::nanoTime);
    }

    /** Returns true if it has spun, and the condition holds. */
    public boolean spinUntil(BooleanSupplier condition) {
        long began = clock.getAsLong();
        long pause = pauseNanos;
        if (spinNanos == 0 || (pause > 0 && began - pausedAt < pause)) {
            return false;
        }
        do {
            for (int i = 0; i < LOOKS_BETWEEN_CLOCKS; i++) {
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
