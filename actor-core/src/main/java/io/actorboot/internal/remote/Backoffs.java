package io.actorboot.internal.remote;

import io.actorboot.spi.TimeSource;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.TimeUnit;

/** Spaces the attempts to reach a node that cannot be reached, and the log lines about them. Safe on any thread. */
final class Backoffs {

    private static final long FIRST = TimeUnit.MILLISECONDS.toNanos(25);
    private static final long LONGEST = TimeUnit.SECONDS.toNanos(1);
    private static final long MEMORY = TimeUnit.SECONDS.toNanos(30);

    private final TimeSource time;
    private final ConcurrentMap<String, Streak> streaks = new ConcurrentHashMap<>();

    Backoffs(TimeSource time) {
        this.time = time;
    }

    /**
     * Returns whether this failure is worth a line: it is the first, or has another reason, or the last is long ago.
     */
    boolean failed(String node, String reason) {
        long now = time.nanoTime();
        Streak before = streaks.get(node);
        boolean news = before == null || !before.reason().equals(reason) || now - before.loggedAt() > MEMORY;
        long pause = before == null ? FIRST : Math.min(LONGEST, 2 * before.pause());
        Streak streak = new Streak(reason, pause, now + pause, news || before == null ? now : before.loggedAt());
        streaks.put(node, streak);
        time.schedule(MEMORY, () -> streaks.remove(node, streak));
        return news;
    }

    Optional<String> lastReason(String node) {
        return Optional.ofNullable(streaks.get(node)).map(Streak::reason);
    }

    void succeeded(String node) {
        streaks.remove(node);
    }

    long nanosUntilNextAttempt(String node) {
        Streak streak = streaks.get(node);
        return streak == null ? 0 : Math.max(0, streak.nextAt() - time.nanoTime());
    }

    private record Streak(String reason, long pause, long nextAt, long loggedAt) {}
}
