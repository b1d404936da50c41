package io.actorboot.internal.cluster;

import io.actorboot.Address;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spi.cluster.Store;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A job that the leader of its election runs. With a coordinator, the leader first records the time, so a run is made
 * once even if leaders change or clocks differ, and a new leader makes up for the latest run if that was not recorded.
 */
final class CronTurns implements ClusterSpi.Turns, Party {

    private static final long RETRY = TimeUnit.SECONDS.toNanos(1);

    private final Agent agent;
    private final Elections elections;
    private final boolean records;
    private final String job;
    private final String folder;
    private final String recordKey;
    private final Address.Pid candidate;
    private @Nullable Due due;
    private boolean busy;

    CronTurns(Agent agent, Elections elections, String job, boolean records) {
        this.agent = agent;
        this.elections = elections;
        this.records = records;
        this.job = job;
        this.folder = agent.paths.folder("cron", job);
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
            due = new Due(time, run);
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
            Elections.Standing standing = elections.standing(folder);
            if (standing.isLedBy(candidate)) {
                agent.inside.execute(next.run());
            } else if (standing.leader() == null) {
                missed(next);
            }
        }
        if (agent.isLeaving() && !busy) {
            withdraw();
        }
    }

    private void missed(Due run) {
        agent.log.warn(
                "Cron job '{}' may have missed its run of {}: this node has seen no leader run it", job, run.time());
    }

    private void runIfRecorded(Due next) {
        Store.Entry entry = agent.view.get(recordKey);
        String own = next.time() + " " + candidate;
        if (entry != null && !timeOf(entry).isBefore(next.time())) {
            due = null;
            busy = false;
            if (entry.value().equals(own)) {
                agent.inside.execute(next.run());
            }
        } else if (!busy && !agent.isLeaving() && elections.standing(folder).isLedBy(candidate)) {
            busy = true;
            var unused = agent.store
                    .commit(List.of(new Store.Write(recordKey, entry == null ? 0 : entry.modified(), own, 0)))
                    .whenComplete((made, failure) -> agent.after(RETRY, () -> busy = false));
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
        return !busy;
    }

    private record Due(Instant time, Runnable run) {}
}
