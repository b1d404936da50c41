package io.actorboot.internal.keyed;

import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.RestartDelays;
import org.jspecify.annotations.Nullable;

/**
 * A key's row of failures while mail waits for it. As under the root supervisor, a crash on a call is no failure, and
 * from the third in a row the next start waits 100 ms, and then twice as long each time, up to 10 s.
 */
record KeyBackoff(Supervision.PostMortem end, int restarts, int inARow, long stuckSince) {

    /** Returns null if the process ended normally, having done some work. */
    static @Nullable KeyBackoff after(
            @Nullable KeyBackoff before, Supervision.PostMortem end, boolean tookMail, long now) {
        if (end.status().isNormal() && tookMail) {
            return null;
        }
        int earlier = before == null || end.succeeded() ? 0 : before.inARow;
        int restarts = before == null ? 1 : before.restarts + 1;
        long stuckSince = before == null || tookMail ? now : before.stuckSince;
        return new KeyBackoff(end, restarts, end.crashedOnCall() ? 0 : earlier + 1, stuckSince);
    }

    long delayNanos() {
        return RestartDelays.afterFailures(inARow).toNanos();
    }

    boolean isStuckFor(long nanos, long now) {
        return inARow > RestartDelays.IMMEDIATE_RESTARTS && now - stuckSince >= nanos;
    }

    /** Shows the next process as a restart. */
    void mark(LocalProcess next) {
        if (!end.status().isNormal()) {
            next.markRestarted(restarts, end.status());
        }
    }
}
