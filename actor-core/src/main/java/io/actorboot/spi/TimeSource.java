package io.actorboot.spi;

import io.actorboot.Cancellable;
import java.time.Instant;
import java.util.concurrent.ThreadLocalRandom;
import java.util.random.RandomGenerator;

/** The source of all time on a node, so that a test can move the clock. Safe on any thread. */
public interface TimeSource {

    /** Returns nanoseconds since an arbitrary origin. They never go backwards. */
    long nanoTime();

    /** Returns the time of day. */
    Instant now();

    /** Runs a short task that does not block, once, after a delay. */
    Cancellable schedule(long delayNanos, Runnable task);

    /** Parks this thread until {@link #nanoTime()} reaches the deadline. Like any park, it may return earlier. */
    void parkUntil(long deadlineNanos);

    /** Returns the random generator for this thread, so that a test can repeat its numbers too. */
    default RandomGenerator random() {
        return ThreadLocalRandom.current();
    }
}
