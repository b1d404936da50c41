package io.actorboot.internal.support;

import java.time.Duration;

/** Durations as nanoseconds that can be added to a clock reading without overflow. */
public final class Nanos {

    /** About 73 years. */
    public static final long FOREVER = Long.MAX_VALUE / 4;

    private static final Duration LONGEST = Duration.ofNanos(FOREVER);

    private Nanos() {}

    public static long of(Duration duration) {
        return duration.compareTo(LONGEST) >= 0 ? FOREVER : duration.toNanos();
    }
}
