package io.actorboot.internal.remote;

import io.actorboot.internal.support.RestartDelays;
import io.actorboot.spi.TimeSource;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.TimeUnit;

/** Spaces out the attempts to reach an unreachable node, and the log lines about them. Safe on any thread. */
final class ReconnectBackoff {

    private static final Duration FIRST = Duration.ofMillis(25);
    private static final Duration LONGEST = Duration.ofSeconds(1);
    private static final long MEMORY_NANOS = TimeUnit.SECONDS.toNanos(30);

    private final TimeSource time;
    private final ConcurrentMap<String, Streak> streaks = new ConcurrentHashMap<>();

    ReconnectBackoff(TimeSource time) {
        this.time = time;
    }

    /**
     * Records a failed attempt, and returns whether it should be logged. It should if it is the first failure, has
     * another reason than the last failure, or comes long after the last log line.
     */
    boolean failed(String node, String reason) {
        long now = time.nanoTime();
        Streak before = streaks.get(node);
        boolean shouldLog = before == null || !before.reason().equals(reason) || now - before.loggedAt() > MEMORY_NANOS;
        int earlier = before == null ? 0 : before.earlierFailures() + 1;
        long pause = RestartDelays.doubling(FIRST, LONGEST, earlier).toNanos();
        Streak streak = new Streak(reason, earlier, now + pause, shouldLog || before == null ? now : before.loggedAt());
        streaks.put(node, streak);
        time.schedule(MEMORY_NANOS, () -> streaks.remove(node, streak));
        return shouldLog;
    }

    Optional<String> lastReason(String node) {
        return Optional.ofNullable(streaks.get(node)).map(Streak::reason);
    }

    void reset(String node) {
        streaks.remove(node);
    }

    long nanosUntilNextAttempt(String node) {
        Streak streak = streaks.get(node);
        return streak == null ? 0 : Math.max(0, streak.nextAt() - time.nanoTime());
    }

    private record Streak(String reason, int earlierFailures, long nextAt, long loggedAt) {}
}
