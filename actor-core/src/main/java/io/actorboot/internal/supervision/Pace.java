package io.actorboot.internal.supervision;

import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.Nanos;
import io.actorboot.internal.support.RestartDelays;
import io.actorboot.spi.TimeSource;
import io.actorboot.supervision.Backoff;
import java.time.Duration;
import java.util.Optional;
import java.util.random.RandomGenerator;

/** Decides when a restart happens, and whether the supervisor gives up instead. */
interface Pace {

    /** Counts a restart. Returns the delay before it, or nothing to give up. */
    Optional<Duration> restart(Child child, Supervision.PostMortem end, TimeSource time);

    /** The child has started, or is not to be restarted. */
    default void settled(Child child) {}

    /** The limit in words. */
    String intensity();

    /** How many restarts count towards the limit now. */
    int recentRestarts(long now);

    /** Returns the back-off's delay, with its jitter, after a number of consecutive earlier delays. */
    static Duration delay(Backoff backoff, int earlier, RandomGenerator random) {
        long plain =
                RestartDelays.doubling(backoff.min(), backoff.max(), earlier).toNanos();
        double jittered = (double) plain * (1 + backoff.jitter() * random.nextDouble(-1, 1));
        return Duration.ofNanos(Math.min(Nanos.of(backoff.max()), (long) jittered));
    }
}
