package io.actorboot.internal.supervision;

import io.actorboot.ExitStatus;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.RestartDelays;
import io.actorboot.spi.RootSupervisor;
import io.actorboot.spi.TimeSource;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** The restart policy of a {@link RootSupervisor}. It never gives up, and it backs off after consecutive failures. */
final class RootRestartPolicy extends RestartPolicy {

    /**
     * Running for this long resets the count of consecutive failures, because a child that gets no messages has no
     * other way to show success.
     */
    private static final long RESET_AFTER_NANOS = TimeUnit.MINUTES.toNanos(1);

    private final RootSupervisor.Listener listener;

    RootRestartPolicy(RootSupervisor.Listener listener) {
        super(Duration.ofSeconds(5));
        this.listener = listener;
    }

    @Override
    Optional<Duration> onRestart(Child child, Supervision.ExitReport end, TimeSource time) {
        long now = time.nanoTime();
        recordRestart(now);
        // Messages that a child supervisor handled before it gave up do not count as a success.
        boolean succeeded = end.succeeded() && end.status().kind() != ExitStatus.Kind.RESTARTS_EXCEEDED;
        if (succeeded || (end.started() && now - child.launchedAt >= RESET_AFTER_NANOS)) {
            child.consecutiveFailures = 0;
        }
        Duration delay = end.crashedOnCall() ? Duration.ZERO : RestartDelays.afterFailures(++child.consecutiveFailures);
        if (delay.isPositive()) {
            listener.backingOff(child.name(), end.status(), child.consecutiveFailures, delay);
        }
        return Optional.of(delay);
    }

    @Override
    void onSettled(Child child) {
        listener.backoffEnded(child.name());
    }

    @Override
    String backoff() {
        return "100 ms to 10 s, from the third consecutive failure";
    }

    @Override
    String intensity() {
        return "unlimited";
    }
}
