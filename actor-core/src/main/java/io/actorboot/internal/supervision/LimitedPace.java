package io.actorboot.internal.supervision;

import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.support.Nanos;
import io.actorboot.spi.TimeSource;
import io.actorboot.supervision.Backoff;
import io.actorboot.supervision.SupervisorSpec;
import java.time.Duration;
import java.util.Optional;

/** The pace that a spec sets: a limit on restarts within a period, and perhaps a back-off. */
final class LimitedPace implements Pace {

    private final SupervisorSpec spec;
    private final RecentRestarts recent;

    LimitedPace(SupervisorSpec spec) {
        this.spec = spec;
        this.recent = new RecentRestarts(spec.period());
    }

    @Override
    public Optional<Duration> restart(Child child, Supervision.PostMortem end, TimeSource time) {
        long now = time.nanoTime();
        if (recent.add(now) > spec.maxRestarts()) {
            return Optional.empty();
        }
        Backoff backoff = spec.backoff().orElse(null);
        if (backoff == null) {
            return Optional.of(Duration.ZERO);
        }
        if (end.started() && now - child.launchedAt >= Nanos.of(backoff.resetAfter())) {
            child.failuresInARow = 0;
        }
        return Optional.of(Pace.delay(backoff, child.failuresInARow++, time.random()));
    }

    @Override
    public String intensity() {
        return spec.maxRestarts() + " in " + Formatting.of(spec.period());
    }

    @Override
    public int recentRestarts(long now) {
        return recent.count(now);
    }
}
