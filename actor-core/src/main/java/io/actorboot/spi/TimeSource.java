package io.actorboot.spi;

import io.actorboot.Cancellable;
import java.time.Instant;
import java.util.concurrent.ThreadLocalRandom;
import java.util.random.RandomGenerator;

/** Where a node gets all its time from, so that a test can move it. Safe on any thread. */
public interface TimeSource {

    /** Returns nanoseconds since an arbitrary origin. They never go backwards. */
    long nanoTime();

    /** Returns the time of day. */
    Instant now();

    /** Runs a short task that does not block, once, after a delay. */
    Cancellable schedule(long delayNanos, Runnable task);

    /** Parks this thread until {@link #nanoTime()} reaches the deadline. Like any park, it may return earlier. */
    void parkUntil(long deadlineNanos);

    /** Returns where this thread gets its random numbers from, so that a test can repeat them too. */
    default RandomGenerator random() {
        return ThreadLocalRandom.current();
    }
}
