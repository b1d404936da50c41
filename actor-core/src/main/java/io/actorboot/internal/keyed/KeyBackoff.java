package io.actorboot.internal.keyed;

import io.actorboot.ExitStatus;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.RestartDelays;
import org.jspecify.annotations.Nullable;

/**
 * A key's row of failures while mail waits for it. As under the root supervisor, a crash on a call is no failure, and
 * from the third in a row the next start waits 100 ms, and then twice as long each time, up to 10 s.
 */
final class KeyBackoff {

    final boolean failedToStart;

    private final ExitStatus lastExit;
    private final int restarts;
    private final int inARow;

    /** Since when no message has reached a handler. */
    private final long stuckSince;

    private KeyBackoff(Supervision.PostMortem end, int restarts, int inARow, long stuckSince) {
        this.failedToStart = !end.started();
        this.lastExit = end.status();
        this.restarts = restarts;
        this.inARow = inARow;
        this.stuckSince = stuckSince;
    }

    /** Returns null if the process ended normally, having done some work. */
    static @Nullable KeyBackoff after(
            @Nullable KeyBackoff before, Supervision.PostMortem end, boolean tookMail, long now) {
        if (end.status().isNormal() && tookMail) {
            return null;
        }
        int earlier = before == null || end.succeeded() ? 0 : before.inARow;
        return new KeyBackoff(
                end,
                before == null ? 1 : before.restarts + 1,
                end.crashedOnCall() ? 0 : earlier + 1,
                before == null || tookMail ? now : before.stuckSince);
    }

    long delayNanos() {
        return RestartDelays.afterFailures(inARow).toNanos();
    }

    boolean isStuckFor(long nanos, long now) {
        return inARow > RestartDelays.IMMEDIATE_RESTARTS && now - stuckSince >= nanos;
    }

    /** Shows the next process as a restart. */
    void mark(LocalProcess next) {
        if (!lastExit.isNormal()) {
            next.markRestarted(restarts, lastExit);
        }
    }
}
