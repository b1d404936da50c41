package io.actorboot.internal.cron;

import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.cron.CronFailure;
import io.actorboot.cron.CronJob;
import io.actorboot.cron.CronJobInfo;
import io.actorboot.cron.CronTick;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.cluster.ClusterSpi;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** The timer and the run history of one job. This object's lock guards both, and is not held while a run starts. */
final class JobSchedule {

    /** Timers do not follow the wall clock, so the schedule checks this often whether the wall clock has jumped. */
    private static final Duration MAX_TIMER_DELAY = Duration.ofMinutes(1);

    /**
     * If the wall clock goes back by more than this, the clock was wrong, and the next run is computed again. After a
     * smaller step back, times that have already run are not repeated.
     */
    private static final Duration CLOCK_CORRECTION = Duration.ofHours(3);

    private final ActorNode node;
    private final NodeSpi spi;
    private final CronJob job;

    private @Nullable ZonedDateTime next;
    private @Nullable Cancellable timer;
    private ClusterSpi.@Nullable JobCandidacy candidacy;
    private @Nullable ZonedDateTime lastRun;
    private @Nullable CronFailure lastFailure;
    private Instant latestSeen = Instant.MIN;
    private boolean enabled;
    private boolean ended;
    private int running;

    JobSchedule(ActorNode node, CronJob job) {
        this.node = node;
        this.spi = NodeSpi.of(node);
        this.job = job;
    }

    private ZonedDateTime now() {
        return spi.time().now().atZone(job.zone());
    }

    Stream<CronTick> upcomingRuns() {
        return Stream.iterate(
                        job.schedule().next(now()),
                        Optional::isPresent,
                        time -> job.schedule().next(time.orElseThrow()))
                .map(time -> new CronTick(job.name(), time.orElseThrow()));
    }

    synchronized void setEnabled(boolean wanted) {
        if (enabled == (wanted && !ended)) {
            return;
        }
        if (candidacy != null) {
            candidacy.leave();
        }
        ClusterSpi cluster = ClusterSpi.of(node);
        candidacy = !enabled && job.oncePerCluster() && cluster.isShared()
                ? cluster.joinJob(job.name(), targetName())
                : null;
        enabled = !enabled; // set last, because joinJob throws if the cluster cannot hold elections
        if (timer != null) {
            timer.cancel();
        }
        ZonedDateTime now = now();
        latestSeen = now.toInstant();
        setTimer(now, enabled ? job.schedule().next(now).orElse(null) : null);
    }

    private Optional<String> targetName() {
        return job.target()
                .map(ref -> ref.address() instanceof Address.Name name
                                && name.node().equals(node.name())
                        ? name.name()
                        : null);
    }

    synchronized void end() {
        ended = true;
        setEnabled(false);
    }

    private void setTimer(ZonedDateTime now, @Nullable ZonedDateTime due) {
        if (due != null && !spi.isClosing()) {
            Duration delay = Collections.min(List.of(Duration.between(now, due), MAX_TIMER_DELAY));
            timer = spi.time().schedule(delay.toNanos(), () -> onTimer(due));
        }
        next = due; // set last, so that a timer which has run out of memory before this line can be repeated
    }

    @SuppressWarnings("ReferenceEquality") // each scheduled time is a new object, which identifies a stale timer
    private void onTimer(ZonedDateTime due) {
        boolean isDue;
        ClusterSpi.JobCandidacy shared;
        synchronized (this) {
            shared = candidacy;
            if (next != due) {
                return;
            }
            ZonedDateTime now = now();
            isDue = !now.isBefore(due);
            boolean corrected = now.toInstant().isBefore(latestSeen.minus(CLOCK_CORRECTION));
            // The times that were missed are skipped.
            ZonedDateTime following =
                    isDue || corrected ? job.schedule().next(now).orElse(null) : due;
            latestSeen = corrected ? now.toInstant() : Collections.max(List.of(latestSeen, now.toInstant()));
            setTimer(now, following);
        }
        if (isDue && shared != null) {
            // The cluster's event loop decides, but must not wait for a dead-letter listener or a codec.
            Executor runs = spi.time().executorFor(JobSchedule.class);
            shared.due(due.toInstant(), () -> runs.execute(() -> runDue(due)));
        } else if (isDue) {
            runDue(due);
        }
    }

    private void runDue(ZonedDateTime due) {
        if (!spi.isClosing() && !run(due)) {
            log().warn("Cron job '{}' leaves out its run of {}, because the one before is not over", job.name(), due);
        }
    }

    boolean runNow() {
        if (spi.isClosing()) {
            throw new ActorException("cannot run the cron job '" + job.name() + "': the node is closing");
        }
        return run(now());
    }

    private boolean run(ZonedDateTime time) {
        synchronized (this) {
            if (running > 0 && !job.overlap()) {
                return false;
            }
            running++;
            lastRun = time;
        }
        var unused = CronAction.begin(node, job, new CronTick(job.name(), time))
                .whenComplete((nothing, thrown) -> onRunEnded(time, thrown));
        return true;
    }

    private void onRunEnded(ZonedDateTime time, @Nullable Throwable thrown) {
        Throwable cause = thrown instanceof CompletionException ? thrown.getCause() : thrown;
        CronFailure failure = cause == null ? null : new CronFailure(new CronTick(job.name(), time), cause);
        synchronized (this) {
            running--;
            lastFailure = failure;
        }
        if (failure != null) {
            log().error("Cron job '{}' failed in its run of {}: {}", job.name(), time, Formatting.of(failure.cause()));
            job.fallback().ifPresent(fallback -> fallback.send(failure));
        }
    }

    private Logger log() {
        return spi.logger("io.actorboot.Cron");
    }

    synchronized CronJobInfo info() {
        return new Snapshot(
                job,
                enabled,
                running,
                Optional.ofNullable(next),
                Optional.ofNullable(lastRun),
                Optional.ofNullable(lastFailure));
    }

    private record Snapshot(
            CronJob job,
            boolean enabled,
            int running,
            Optional<ZonedDateTime> nextRun,
            Optional<ZonedDateTime> lastRun,
            Optional<CronFailure> lastFailure)
            implements CronJobInfo {}
}
