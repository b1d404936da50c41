package io.actorboot.internal.keyed;

import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.RestartDelays;
import org.jspecify.annotations.Nullable;

/**
 * The consecutive failures of a key's processes while messages wait for the key. As under the root supervisor, a crash
 * on a call does not count as a failure. From the third consecutive failure the next start waits 100 ms, and then twice
 * as long each time, up to 10 s.
 *
 * @param end how the last process ended
 * @param stuckSince the time since which no message has reached a handler
 */
record KeyBackoff(Supervision.ExitReport end, int restarts, int consecutiveFailures, long stuckSince) {

    /** Returns the state after a process has ended, or null if the process has handled a message and ended normally. */
    static @Nullable KeyBackoff after(
            @Nullable KeyBackoff before, Supervision.ExitReport end, boolean handledAny, long now) {
        if (end.status().isNormal() && handledAny) {
            return null;
        }
        int earlier = before == null || end.succeeded() ? 0 : before.consecutiveFailures;
        int restarts = before == null ? 1 : before.restarts + 1;
        long stuckSince = before == null || handledAny ? now : before.stuckSince;
        return new KeyBackoff(end, restarts, end.crashedOnCall() ? 0 : earlier + 1, stuckSince);
    }

    long delayNanos() {
        return RestartDelays.afterFailures(consecutiveFailures).toNanos();
    }

    boolean isStuckFor(long nanos, long now) {
        return consecutiveFailures > RestartDelays.IMMEDIATE_RESTARTS && now - stuckSince >= nanos;
    }

    /** Records on the next process that it is a restart, so that an inspection shows this. */
    void markAsRestart(LocalProcess next) {
        if (!end.status().isNormal()) {
            next.markRestarted(restarts, end.status());
        }
    }
}
