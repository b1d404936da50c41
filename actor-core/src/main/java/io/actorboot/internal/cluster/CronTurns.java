package io.actorboot.internal.cluster;

import static java.util.Objects.requireNonNull;

import io.actorboot.Address;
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
 * A job that the leader of its election runs. With a coordinator, the leader first records the time, so a run is made
 * once even if leaders change or clocks differ, and a new leader makes up for the latest run if that was not recorded.
 */
final class CronTurns implements ClusterSpi.JobCandidacy, Party {

    private static final long RETRY = TimeUnit.SECONDS.toNanos(1);

    /** A record that is further ahead than this comes from a clock that was wrong. */
    private static final Duration LARGEST_SKEW = Duration.ofHours(3);

    private final Agent agent;
    private final Elections elections;
    private final boolean records;
    private final String job;
    private final String folder;
    private final Optional<String> targetsFolder;
    private final String recordKey;
    private final Address.Pid candidate;
    private @Nullable Due due;
    private boolean busy;
    private int beginning;

    CronTurns(Agent agent, Elections elections, String job, Optional<String> target, boolean records) {
        this.agent = agent;
        this.elections = elections;
        this.records = records;
        this.job = job;
        this.folder = agent.paths.folder("cron", job);
        this.targetsFolder = target.map(name -> agent.paths.folder("singletons", name));
        this.recordKey = agent.paths.key("cron-runs", job);
        this.candidate = new Address.Pid(agent.node.name(), agent.time.random().nextLong(1, 1L << 46), 0);
    }

    void begin() {
        agent.execute(() -> {
            elections.enter(folder, candidate);
            agent.add(this);
        });
    }

    @Override
    public void due(Instant time, Runnable run) {
        agent.execute(() -> {
            if (due != null) {
                missed(due);
            }
            due = new Due(time, run, new AtomicBoolean());
        });
    }

    @Override
    public void leave() {
        agent.execute(this::withdraw);
    }

    private void withdraw() {
        elections.withdraw(folder, candidate);
        agent.remove(this);
    }

    @Override
    public void review() {
        Due next = due;
        if (next != null && records) {
            runIfRecorded(next);
        } else if (next != null) {
            due = null;
            if (leads()) {
                begin(next);
            } else if (standing().leader() == null) {
                missed(next);
            }
        }
        if (agent.isLeaving() && hasHandedOver()) {
            withdraw();
        }
    }

    private void begin(Due run) {
        beginning++;
        agent.inside.execute(() -> {
            try {
                run.run().run();
            } finally {
                agent.execute(() -> beginning--);
            }
        });
    }

    /** Only on a singleton's own node does its job learn how a run has gone, but that node may lack the job. */
    private Elections.Standing standing() {
        Elections.Standing own = elections.standing(folder);
        return targetsFolder
                .map(elections::standing)
                .filter(singleton -> singleton.leader() != null
                        && own.candidates().stream()
                                .anyMatch(each -> each.node()
                                        .equals(requireNonNull(singleton.leader())
                                                .node())))
                .orElse(own);
    }

    private boolean leads() {
        Elections.Standing standing = standing();
        Address.Pid leader = standing.leader();
        return leader != null && standing.isLedBy(leader);
    }

    private void missed(Due run) {
        agent.log.warn(
                "Cron job '{}' may have missed its run of {}: this node has seen no leader run it", job, run.time());
    }

    private void runIfRecorded(Due next) {
        Store.Entry entry = agent.view.get(recordKey);
        String own = next.time() + " " + candidate;
        Instant recorded = entry == null ? Instant.MIN : timeOf(entry);
        if (entry != null
                && !recorded.isBefore(next.time())
                && recorded.isBefore(next.time().plus(LARGEST_SKEW))) {
            due = null;
            busy = false;
            if (entry.value().equals(own)) {
                begin(next);
            } else if (recorded.isAfter(next.time()) && leads()) {
                agent.log.warn(
                        "Cron job '{}' leaves out its run of {}: another clock has run it at {} already",
                        job,
                        next.time(),
                        recorded);
            }
        } else if (!busy && !agent.isLeaving() && leads()) {
            busy = true;
            var unused = agent.store
                    .commit(List.of(new Store.Write(recordKey, entry == null ? 0 : entry.modified(), own, 0)))
                    .whenComplete((made, failure) -> {
                        if (failure != null && !next.hasWarned().getAndSet(true)) {
                            agent.log.warn(
                                    "Cron job '{}' waits with its run of {}, which it cannot record{}",
                                    job,
                                    next.time(),
                                    Tenancy.causeOf(failure));
                        }
                        agent.after(RETRY, () -> busy = false);
                    });
        }
    }

    /** What cannot be read is written over. */
    private static Instant timeOf(Store.Entry entry) {
        try {
            return Instant.parse(entry.value().split(" ", 2)[0]);
        } catch (DateTimeParseException e) {
            return Instant.MIN;
        }
    }

    /** A run that is being recorded must begin before the node closes. */
    @Override
    public boolean hasHandedOver() {
        return !busy && beginning == 0;
    }

    private record Due(Instant time, Runnable run, AtomicBoolean hasWarned) {}
}
