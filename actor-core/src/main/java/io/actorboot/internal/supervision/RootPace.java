package io.actorboot.internal.supervision;

import io.actorboot.ExitStatus;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.RestartDelays;
import io.actorboot.spi.RootSupervisor;
import io.actorboot.spi.TimeSource;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** The pace of a {@link RootSupervisor}. */
final class RootPace implements Pace {

    /** A child that gets no mail has no other way to show a success. */
    private static final long QUIET_NANOS = TimeUnit.MINUTES.toNanos(1);

    private final RootSupervisor.Listener listener;
    private final RecentRestarts recent = new RecentRestarts(Duration.ofSeconds(5));

    RootPace(RootSupervisor.Listener listener) {
        this.listener = listener;
    }

    @Override
    public Optional<Duration> restart(Child child, Supervision.PostMortem end, TimeSource time) {
        long now = time.nanoTime();
        recent.add(now);
        // What a supervisor handled on its way to giving up is no success.
        boolean succeeded = end.succeeded() && end.status().kind() != ExitStatus.Kind.RESTARTS_EXCEEDED;
        if (succeeded || (end.started() && now - child.launchedAt >= QUIET_NANOS)) {
            child.failuresInARow = 0;
        }
        Duration delay = end.crashedOnCall() ? Duration.ZERO : RestartDelays.afterFailures(++child.failuresInARow);
        if (delay.isPositive()) {
            listener.backingOff(child.name(), end.status(), child.failuresInARow, delay);
        }
        return Optional.of(delay);
    }

    @Override
    public void settled(Child child) {
        listener.backoffEnded(child.name());
    }

    @Override
    public String intensity() {
        return "unlimited";
    }

    @Override
    public int recentRestarts(long now) {
        return recent.count(now);
    }
}
