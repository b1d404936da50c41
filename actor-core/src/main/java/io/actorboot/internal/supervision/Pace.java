package io.actorboot.internal.supervision;

import io.actorboot.internal.support.Nanos;
import io.actorboot.spi.Supervision;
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

    /** The delay after a number of earlier delays in a row. */
    static Duration delay(Backoff backoff, int earlier, RandomGenerator random) {
        double max = (double) Nanos.of(backoff.max());
        double plain = Math.min(max, Math.scalb((double) Nanos.of(backoff.min()), Math.min(earlier, Long.SIZE)));
        double spread = backoff.jitter() * random.nextDouble(-1, 1);
        return Duration.ofNanos((long) Math.min(max, plain * (1 + spread)));
    }
}
