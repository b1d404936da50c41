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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** One job's timer and record. Its lock guards both, and is not held while a run begins. */
final class Timetable {

    /** Timers do not follow the time of day, so a jump of that clock is noticed only by looking. */
    private static final Duration LONGEST_SLEEP = Duration.ofMinutes(1);

    /**
     * A clock that goes back by more than this was wrong. After a smaller step, the times that have run do not again.
     */
    private static final Duration CORRECTION = Duration.ofHours(3);

    private final ActorNode node;
    private final NodeSpi inside;
    private final CronJob job;

    private @Nullable ZonedDateTime next;
    private @Nullable Cancellable timer;
    private ClusterSpi.@Nullable JobCandidacy turns;
    private @Nullable ZonedDateTime lastRun;
    private @Nullable CronFailure lastFailure;
    private Instant latestSeen = Instant.MIN;
    private boolean enabled;
    private boolean ended;
    private int running;

    Timetable(ActorNode node, CronJob job) {
        this.node = node;
        this.inside = NodeSpi.of(node);
        this.job = job;
    }

    private ZonedDateTime now() {
        return inside.time().now().atZone(job.zone());
    }

    Stream<CronTick> coming() {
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
        if (turns != null) {
            turns.leave();
        }
        ClusterSpi cluster = ClusterSpi.of(node);
        turns = !enabled && job.oncePerCluster() && cluster.isShared()
                ? cluster.joinJob(job.name(), targetName())
                : null;
        enabled = !enabled; // only now, since a cluster may have no elections
        if (timer != null) {
            timer.cancel();
        }
        ZonedDateTime now = now();
        next = enabled ? job.schedule().next(now).orElse(null) : null;
        latestSeen = now.toInstant();
        sleep(now);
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

    private void sleep(ZonedDateTime now) {
        ZonedDateTime due = next;
        if (due != null && !inside.isClosing()) {
            Duration delay = Collections.min(List.of(Duration.between(now, due), LONGEST_SLEEP));
            timer = inside.time().schedule(delay.toNanos(), () -> wake(due));
        }
    }

    @SuppressWarnings("ReferenceEquality") // each plan makes its own object, which tells a timer that is out of date
    private void wake(ZonedDateTime due) {
        boolean isDue;
        ClusterSpi.JobCandidacy shared;
        synchronized (this) {
            shared = turns;
            if (next != due) {
                return;
            }
            ZonedDateTime now = now();
            isDue = !now.isBefore(due);
            boolean corrected = now.toInstant().isBefore(latestSeen.minus(CORRECTION));
            if (isDue || corrected) {
                next = job.schedule().next(now).orElse(null); // the times that were missed are skipped
            }
            latestSeen = corrected ? now.toInstant() : Collections.max(List.of(latestSeen, now.toInstant()));
            sleep(now);
        }
        if (isDue && shared != null) {
            shared.due(due.toInstant(), () -> runDue(due));
        } else if (isDue) {
            runDue(due);
        }
    }

    private void runDue(ZonedDateTime due) {
        if (!inside.isClosing() && !run(due)) {
            log().warn("Cron job '{}' leaves out its run of {}, because the one before is not over", job.name(), due);
        }
    }

    boolean runNow() {
        if (inside.isClosing()) {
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
                .whenComplete((nothing, thrown) -> over(time, thrown));
        return true;
    }

    private void over(ZonedDateTime time, @Nullable Throwable thrown) {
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
        return inside.logger("io.actorboot.Cron");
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
