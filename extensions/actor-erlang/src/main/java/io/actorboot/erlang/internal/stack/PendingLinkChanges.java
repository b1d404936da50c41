package io.actorboot.erlang.internal.stack;

import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;

/** The links that processes here are changing, until the stack's thread has taken that in. Safe on any thread. */
final class PendingLinkChanges {

    private final ConcurrentMap<LinkTable.Pair, Integer> inProgress = new ConcurrentHashMap<>();

    void begin(LinkTable.Pair pair) {
        inProgress.merge(pair, 1, Integer::sum);
    }

    void end(LinkTable.Pair pair) {
        inProgress.computeIfPresent(pair, (same, count) -> count == 1 ? null : count - 1);
    }

    /** No change begins while the action runs. */
    void unlessChanging(LinkTable.Pair pair, Runnable action) {
        inProgress.compute(pair, (same, count) -> {
            if (count == null) {
                action.run();
            }
            return count;
        });
    }
}
