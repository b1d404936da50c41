package io.actorboot.erlang.internal.stack;

import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;

/** The links that processes here are changing, until the stack's thread has taken that in. Safe on any thread. */
final class LinkChanges {

    private final ConcurrentMap<Links.Pair, Integer> open = new ConcurrentHashMap<>();

    void begin(Links.Pair pair) {
        open.merge(pair, 1, Integer::sum);
    }

    void end(Links.Pair pair) {
        open.computeIfPresent(pair, (same, count) -> count == 1 ? null : count - 1);
    }

    /** No change begins while the action runs. */
    void unlessChanging(Links.Pair pair, Runnable action) {
        open.compute(pair, (same, count) -> {
            if (count == null) {
                action.run();
            }
            return count;
        });
    }
}
