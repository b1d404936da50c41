package io.actorboot.internal.cluster.election;

import io.actorboot.Address;
import io.actorboot.internal.cluster.reconcile.ClusterEventLoop;
import io.actorboot.internal.cluster.reconcile.LeaseKeeper;
import io.actorboot.internal.cluster.reconcile.Reconciler;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spi.cluster.Store;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * This node's part in a cron job that runs once for the cluster. The nodes that have the job hold an election, and the
 * leader runs the job.
 *
 * <p>With a coordinator, the leader records the scheduled time in the store before it starts the run. Each run
 * therefore happens once, even if the leader changes or clocks differ. If the latest run was not recorded, a new leader
 * makes up for it.
 */
public final class CronJobCandidacy implements ClusterSpi.JobCandidacy, Reconciler {

    private static final long RETRY_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** A recorded time that is further ahead than this was written by a node whose clock was wrong. */
    private static final Duration LARGEST_SKEW = Duration.ofHours(3);

    private final ClusterEventLoop loop;
    private final Elections elections;
    private final boolean recordsRuns;
    private final String job;
    private final String folder;
    private final Optional<String> singletonFolder;
    private final String recordKey;
    private final Address.Pid candidate;
    private @Nullable PendingRun pendingRun;
    private boolean recording;
    private int startingRuns;

    public CronJobCandidacy(
            ClusterEventLoop loop, Elections elections, String job, Optional<String> target, boolean recordsRuns) {
        this.loop = loop;
        this.elections = elections;
        this.recordsRuns = recordsRuns;
        this.job = job;
        this.folder = loop.keys.folder("cron", job);
        this.singletonFolder = target.map(name -> loop.keys.folder("singletons", name));
        this.recordKey = loop.keys.key("cron-runs", job);
        this.candidate = new Address.Pid(loop.node.name(), loop.time.random().nextLong(1, 1L << 46), 0);
    }

    public void start() {
        loop.execute(() -> {
            elections.enter(folder, candidate);
            loop.add(this);
        });
    }

    @Override
    public void due(Instant time, Runnable run) {
        loop.execute(() -> {
            if (pendingRun != null) {
                warnMissed(pendingRun);
            }
            pendingRun = new PendingRun(time, run, new AtomicBoolean());
        });
    }

    @Override
    public void leave() {
        loop.execute(this::withdraw);
    }

    private void withdraw() {
        elections.withdraw(folder, candidate);
        loop.remove(this);
    }

    @Override
    public void reconcile() {
        PendingRun next = pendingRun;
        if (next != null && recordsRuns) {
            runIfRecorded(next);
        } else if (next != null) {
            pendingRun = null;
            if (leads()) {
                startRun(next);
            } else if (electionState().leader() == null) {
                warnMissed(next);
            }
        }
        if (loop.isLeaving() && hasHandedOver()) {
            withdraw();
        }
    }

    private void startRun(PendingRun run) {
        startingRuns++;
        loop.spi.execute(() -> {
            try {
                run.action().run();
            } finally {
                loop.execute(() -> startingRuns--);
            }
        });
    }

    /**
     * Returns the election that decides who runs the job. A job that sends to a singleton learns the outcome of a run
     * only on the singleton's node. So the singleton's election decides, unless the singleton's node does not have the
     * job.
     */
    private Elections.State electionState() {
        Elections.State own = elections.stateOf(folder);
        return singletonFolder
                .map(elections::stateOf)
                .filter(singleton -> singleton.leader() != null
                        && own.candidates().stream()
                                .map(Address.Pid::node)
                                .anyMatch(singleton.leader().node()::equals))
                .orElse(own);
    }

    private boolean leads() {
        Elections.State state = electionState();
        Address.Pid leader = state.leader();
        return leader != null && state.isLedBy(leader);
    }

    private void warnMissed(PendingRun run) {
        loop.log.warn(
                "Cron job '{}' may have missed its run of {}: this node has seen no leader run it", job, run.time());
    }

    private void runIfRecorded(PendingRun next) {
        Store.Entry entry = loop.view.get(recordKey);
        String own = next.time() + " " + candidate;
        Instant recorded = entry == null ? Instant.MIN : timeOf(entry);
        if (entry != null
                && !recorded.isBefore(next.time())
                && recorded.isBefore(next.time().plus(LARGEST_SKEW))) {
            pendingRun = null;
            recording = false;
            if (entry.value().equals(own)) {
                startRun(next);
            } else if (recorded.isAfter(next.time()) && leads()) {
                loop.log.warn(
                        "Cron job '{}' leaves out its run of {}: another clock has run it at {} already",
                        job,
                        next.time(),
                        recorded);
            }
        } else if (!recording && !loop.isLeaving() && leads()) {
            Store.Write record = new Store.Write(recordKey, entry == null ? 0 : entry.modified(), own, 0);
            loop.whenAnswered(loop.store.commit(List.of(record)), (committed, failure) -> {
                if (failure != null && !next.hasWarned().getAndSet(true)) {
                    loop.log.warn(
                            "Cron job '{}' waits with its run of {}, which it cannot record{}",
                            job,
                            next.time(),
                            LeaseKeeper.causeOf(failure));
                }
                loop.schedule(RETRY_NANOS, () -> recording = false);
            });
            recording = true;
        }
    }

    /** A record that cannot be read counts as very old, so it is overwritten. */
    private static Instant timeOf(Store.Entry entry) {
        try {
            return Instant.parse(entry.value().split(" ", 2)[0]);
        } catch (DateTimeParseException e) {
            return Instant.MIN;
        }
    }

    /** A run that is being recorded must start before the node closes. */
    @Override
    public boolean hasHandedOver() {
        return !recording && startingRuns == 0;
    }

    private record PendingRun(Instant time, Runnable action, AtomicBoolean hasWarned) {}
}
