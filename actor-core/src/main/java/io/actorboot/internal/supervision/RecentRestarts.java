package io.actorboot.internal.supervision;

import io.actorboot.internal.support.Nanos;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;

/** The restarts within a sliding period. */
final class RecentRestarts {

    private final long periodNanos;
    private final Deque<Long> times = new ArrayDeque<>();

    RecentRestarts(Duration period) {
        this.periodNanos = Nanos.of(period);
    }

    /** Adds one, and returns how many there are with it. */
    int add(long now) {
        times.addLast(now);
        return count(now);
    }

    int count(long now) {
        while (!times.isEmpty() && now - times.getFirst() >= periodNanos) {
            times.removeFirst();
        }
        return times.size();
    }
}
