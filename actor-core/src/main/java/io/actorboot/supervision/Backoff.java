package io.actorboot.supervision;

import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.Formatting;
import java.time.Duration;

/** How long a supervisor waits before a restart. The delay doubles with each restart in a row. Immutable. */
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

    /** Returns a back-off from a first delay to a longest one, with no jitter, and the longest as its quiet time. */
    public static Backoff of(Duration min, Duration max) {
        return new Backoff(min, max, 0, max);
    }

    /** Shortens or lengthens each delay at random by up to this share of it, from 0 to 1, but not past the longest. */
    public Backoff withJitter(double share) {
        return new Backoff(min, max, share, resetAfter);
    }

    /** Sets how long a child must run for its next delay to be the first again. */
    public Backoff withResetAfter(Duration quietTime) {
        return new Backoff(min, max, jitter, quietTime);
    }

    /** Returns the first delay. */
    public Duration min() {
        return min;
    }

    /** Returns the longest delay. */
    public Duration max() {
        return max;
    }

    /** Returns the jitter. */
    public double jitter() {
        return jitter;
    }

    /** Returns the quiet time. */
    public Duration resetAfter() {
        return resetAfter;
    }
}
