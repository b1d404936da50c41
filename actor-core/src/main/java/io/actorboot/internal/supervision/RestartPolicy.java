package io.actorboot.internal.supervision;

import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.Nanos;
import io.actorboot.spi.TimeSource;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;

/** Decides when a supervisor restarts a child, or whether it gives up. Counts the restarts in a sliding period. */
abstract class RestartPolicy {

    private final long periodNanos;
    private final Deque<Long> restartTimes = new ArrayDeque<>();

    RestartPolicy(Duration period) {
        this.periodNanos = Nanos.of(period);
    }

    /** Counts a restart and returns the delay before it. An empty result means that the supervisor gives up. */
    abstract Optional<Duration> onRestart(Child child, Supervision.ExitReport end, TimeSource time);

    /** Called when the child has started, or will not be restarted. */
    void onSettled(Child child) {}

    /** Describes the restart limit, for logs and inspection. */
    abstract String intensity();

    /** Describes the delays before restarts, for an operator. */
    abstract String backoff();

    /** Records a restart, and returns the number of restarts in the period, including the new restart. */
    final int recordRestart(long now) {
        restartTimes.addLast(now);
        return recentRestarts(now);
    }

    final int recentRestarts(long now) {
        while (!restartTimes.isEmpty() && now - restartTimes.getFirst() >= periodNanos) {
            restartTimes.removeFirst();
        }
        return restartTimes.size();
    }
}
