package io.actorboot.supervision;

import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.Formatting;
import java.time.Duration;

/**
 * Sets how long a supervisor waits before it restarts a child. The delay doubles with each consecutive restart, up to a
 * maximum. This class is immutable.
 */
public final class Backoff {

    private final Duration min;
    private final Duration max;
    private final double jitter;
    private final Duration resetAfter;

    private Backoff(Duration min, Duration max, double jitter, Duration resetAfter) {
        this.min = Checks.positive(min, "first delay");
        this.max = Checks.positive(max, "longest delay");
        this.jitter = jitter;
        this.resetAfter = Checks.positive(resetAfter, "quiet time");
        if (max.compareTo(min) < 0) {
            throw new IllegalArgumentException("the longest delay (" + Formatting.of(max)
                    + ") must not be below the first (" + Formatting.of(min) + ")");
        }
        if (!(jitter >= 0 && jitter <= 1)) {
            throw new IllegalArgumentException("the jitter must be from 0 to 1, but is " + jitter);
        }
    }

    /**
     * Returns a back-off whose delay begins at {@code min} and doubles up to {@code max}, with no jitter. When a child
     * has run for as long as {@code max}, its delay is reset to {@code min}.
     */
    public static Backoff of(Duration min, Duration max) {
        return new Backoff(min, max, 0, max);
    }

    /**
     * Sets the jitter, which makes each delay shorter or longer by a random amount. A delay never exceeds the longest
     * delay, {@link #max()}.
     *
     * @param share the largest change, as a fraction of the delay, from 0 to 1
     */
    public Backoff withJitter(double share) {
        return new Backoff(min, max, share, resetAfter);
    }

    /** Sets how long a child must run before its restart delay is reset to the first delay, {@link #min()}. */
    public Backoff withResetAfter(Duration quietTime) {
        return new Backoff(min, max, jitter, quietTime);
    }

    /** Returns the delay before the first restart. */
    public Duration min() {
        return min;
    }

    /** Returns the longest delay before a restart. */
    public Duration max() {
        return max;
    }

    /** Returns the largest random change of a delay, as a fraction of the delay, from 0 to 1. */
    public double jitter() {
        return jitter;
    }

    /** Returns how long a child must run before its restart delay is reset to the first delay. */
    public Duration resetAfter() {
        return resetAfter;
    }
}
