package io.actorboot.internal.supervision;

import io.actorboot.ExitStatus;
import io.actorboot.spi.RootSupervisor;
import io.actorboot.spi.Supervision;
import io.actorboot.spi.TimeSource;
import io.actorboot.supervision.Backoff;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** The pace of a {@link RootSupervisor}. */
final class RootPace implements Pace {

    private static final int IMMEDIATE_RESTARTS = 2;
    private static final Backoff BACKOFF = Backoff.of(Duration.ofMillis(100), Duration.ofSeconds(10));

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
        if (end.crashedOnCall() || ++child.failuresInARow <= IMMEDIATE_RESTARTS) {
            return Optional.of(Duration.ZERO);
        }
        Duration delay = Pace.delay(BACKOFF, child.failuresInARow - IMMEDIATE_RESTARTS - 1, time.random());
        listener.backingOff(child.name(), end.status(), child.failuresInARow, delay);
        return Optional.of(delay);
    }

    @Override
    public void settled(Child child) {
        listener.settled(child.name());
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
