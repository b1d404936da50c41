package io.actorboot.internal.cluster;

import io.actorboot.Address;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.internal.cluster.election.Elections;
import io.actorboot.internal.cluster.placement.ShardOwnership;
import io.actorboot.internal.cluster.reconcile.ClusterEventLoop;
import io.actorboot.internal.cluster.reconcile.LeaseKeeper;
import io.actorboot.spi.cluster.ClusterStatus;
import io.actorboot.spi.cluster.ClusterStatus.Leader;
import java.util.List;
import java.util.stream.Stream;

/** Reads the {@link ClusterStatus} from the local copy of the store. Call it only on the event loop. */
record ClusterStatusReader(ClusterServices cluster, ClusterSpec spec) {

    ClusterStatus read() {
        ClusterEventLoop loop = cluster.loop;
        boolean hasCoordinator = spec.coordinator().isPresent();
        LeaseKeeper.HeldLease held = hasCoordinator ? loop.leaseKeeper.current() : null;
        return new ClusterStatus(
                hasCoordinator ? loop.store.toString() : null,
                List.copyOf(spec.voters()),
                cluster.directory.inOrderOfRegistration(),
                held == null ? null : held.describe(),
                loop.namesOf("hosts").stream()
                        .map(name -> ShardOwnership.describe(loop, name))
                        .toList(),
                Stream.of(Leader.Kind.values()).flatMap(this::leadersOf).toList());
    }

    private Stream<Leader> leadersOf(Leader.Kind kind) {
        String section = switch (kind) {
            case SINGLETON -> "singletons";
            case ELECTION -> "elections";
            case JOB -> "cron";
        };
        return cluster.elections.namesOf(section).stream().map(name -> {
            Elections.State state = cluster.elections.stateOf(cluster.loop.keys.folder(section, name));
            List<String> nodes = state.candidates().stream()
                    .map(Address.Pid::node)
                    .distinct()
                    .toList();
            return new Leader(kind, name, state.leader(), state.term(), nodes);
        });
    }
}
