package io.actorboot.internal.supervision;

import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.support.Nanos;
import io.actorboot.internal.support.RestartDelays;
import io.actorboot.spi.TimeSource;
import io.actorboot.supervision.Backoff;
import io.actorboot.supervision.SupervisorSpec;
import java.time.Duration;
import java.util.Optional;
import java.util.random.RandomGenerator;

/**
 * The restart policy that a {@link SupervisorSpec} sets: a limit on restarts within a period, and an optional back-off.
 */
final class IntensityRestartPolicy extends RestartPolicy {

    private final SupervisorSpec spec;

    IntensityRestartPolicy(SupervisorSpec spec) {
        super(spec.period());
        this.spec = spec;
    }

    @Override
    Optional<Duration> onRestart(Child child, Supervision.ExitReport end, TimeSource time) {
        long now = time.nanoTime();
        if (recordRestart(now) > spec.maxRestarts()) {
            return Optional.empty();
        }
        Backoff backoff = spec.backoff().orElse(null);
        if (backoff == null) {
            return Optional.of(Duration.ZERO);
        }
        if (end.started() && now - child.launchedAt >= Nanos.of(backoff.resetAfter())) {
            child.consecutiveFailures = 0;
        }
        return Optional.of(delay(backoff, child.consecutiveFailures++, time.random()));
    }

    /** Returns the back-off's delay, with jitter, given the number of consecutive delays before it. */
    static Duration delay(Backoff backoff, int earlierDelays, RandomGenerator random) {
        Duration plain = RestartDelays.doubling(backoff.min(), backoff.max(), earlierDelays);
        double jittered = (double) plain.toNanos() * (1 + backoff.jitter() * random.nextDouble(-1, 1));
        return Duration.ofNanos(Math.min(Nanos.of(backoff.max()), (long) jittered));
    }

    @Override
    String intensity() {
        return spec.maxRestarts() + " in " + Formatting.of(spec.period());
    }

    @Override
    String backoff() {
        return spec.backoff()
                .map(backoff -> Formatting.of(backoff.min()) + " to " + Formatting.of(backoff.max()) + ", jitter "
                        + backoff.jitter() + ", reset after " + Formatting.of(backoff.resetAfter()))
                .orElse("none");
    }
}
