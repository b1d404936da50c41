package io.actorboot.spring.internal.web;

import io.actorboot.Address;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;

/**
 * Counts the consecutive handshakes that each target of a route has let time out. Such a handshake stays in the mailbox
 * of a blocked target with its headers, perhaps on another node. So after many, the target gets one handshake at a time
 * until it answers again. Safe on any thread.
 */
final class TimedOutHandshakes {

    private static final int MAX_TIMED_OUT = 64;
    private static final int ONE_IS_UNDER_WAY = MAX_TIMED_OUT + 1;
    private static final int MAX_TARGETS = 10_000;

    private final ConcurrentMap<Address, Integer> counts = new ConcurrentHashMap<>();

    /** If the result is true, {@link #ended} must follow. */
    boolean admits(Address target) {
        Integer count = counts.get(target);
        return count == null || count < MAX_TIMED_OUT || counts.replace(target, MAX_TIMED_OUT, ONE_IS_UNDER_WAY);
    }

    void ended(Address target, boolean timedOut) {
        if (!timedOut) {
            counts.remove(target);
            return;
        }
        if (counts.size() >= MAX_TARGETS) {
            counts.clear();
        }
        counts.merge(target, 1, (before, one) -> Math.min(before + one, MAX_TIMED_OUT));
    }
}
