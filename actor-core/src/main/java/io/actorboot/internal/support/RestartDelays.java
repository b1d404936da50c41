package io.actorboot.internal.support;

import java.time.Duration;

/** The exponential back-off between restarts, which supervisors, pools and keyed actors share. */
public final class RestartDelays {

    /** How many consecutive failures are restarted at once under the root supervisor and in a keyed actor. */
    public static final int IMMEDIATE_RESTARTS = 2;

    private static final Duration FIRST = Duration.ofMillis(100);
    private static final Duration LONGEST = Duration.ofSeconds(10);

    private RestartDelays() {}

    /** Returns no delay after the first two consecutive failures, and the default back-off after later ones. */
    public static Duration afterFailures(int consecutiveFailures) {
        return consecutiveFailures <= IMMEDIATE_RESTARTS
                ? Duration.ZERO
                : byDefault(consecutiveFailures - IMMEDIATE_RESTARTS - 1);
    }

    /** Returns 100 ms, doubled for each earlier delay, up to 10 s. */
    public static Duration byDefault(int earlierDelays) {
        return doubling(FIRST, LONGEST, earlierDelays);
    }

    /** Returns the first delay, doubled for each earlier delay, up to the longest. */
    public static Duration doubling(Duration first, Duration longest, int earlierDelays) {
        double nanos = Math.scalb((double) Nanos.of(first), Math.min(earlierDelays, Long.SIZE));
        return Duration.ofNanos((long) Math.min((double) Nanos.of(longest), nanos));
    }
}
