package io.actorboot.erlang.internal.stack;

import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;

/**
 * Counts the link and unlink operations that local processes have begun, and that the stack's thread has not yet
 * applied. Thread-safe.
 */
final class PendingLinkChanges {

    private final ConcurrentMap<LinkTable.Pair, Integer> inProgress = new ConcurrentHashMap<>();

    void begin(LinkTable.Pair pair) {
        inProgress.merge(pair, 1, Integer::sum);
    }

    void end(LinkTable.Pair pair) {
        inProgress.computeIfPresent(pair, (same, count) -> count == 1 ? null : count - 1);
    }

    /** Runs the action unless the link has a pending change. No change to the link can begin while the action runs. */
    void unlessChanging(LinkTable.Pair pair, Runnable action) {
        inProgress.compute(pair, (same, count) -> {
            if (count == null) {
                action.run();
            }
            return count;
        });
    }
}
