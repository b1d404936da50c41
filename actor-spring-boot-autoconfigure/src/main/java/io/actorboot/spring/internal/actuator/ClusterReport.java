package io.actorboot.spring.internal.actuator;

import io.actorboot.ActorNode;
import io.actorboot.Address;
import io.actorboot.remote.PeerInfo;
import io.actorboot.spi.Hosting;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spi.cluster.ClusterStatus;
import io.actorboot.spi.cluster.ClusterStatus.ShardOwner;
import io.actorboot.spi.cluster.ClusterStatus.ShardOwners;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;

/**
 * The cluster as this node sees it.
 *
 * @param shared false if the node is on its own, in which case the lists are empty
 * @param problem what keeps this node from taking its part in the cluster
 */
public record ClusterReport(
        String name,
        boolean shared,
        @Nullable String coordinator,
        List<String> voters,
        @Nullable String problem,
        @Nullable LeaseLine lease,
        List<NodeLine> nodes,
        List<KeyedLine> keyedActors,
        List<LeaderLine> leaders)
        implements OperationResponseBody {

    static ClusterReport of(ActorNode node) {
        ClusterSpi cluster = ClusterSpi.of(node);
        String name = node.cluster().name();
        if (!cluster.isShared()) {
            return new ClusterReport(name, false, null, List.of(), null, null, List.of(), List.of(), List.of());
        }
        ClusterStatus status = cluster.status()
                .orElseThrow(() -> new EndpointException(503, "The cluster has not answered within a second."));
        ClusterStatus.Lease lease = status.lease();
        return new ClusterReport(
                name,
                true,
                status.coordinator(),
                status.voters(),
                cluster.problem().orElse(null),
                lease == null
                        ? null
                        : new LeaseLine(
                                lease.timeToLive().toMillis(), lease.validFor().toMillis()),
                nodesOf(node, status),
                status.keyedActors().stream().map(ClusterReport::keyedLine).toList(),
                status.leaders().stream().map(ClusterReport::leaderLine).toList());
    }

    /** Returns the names of the registered nodes and of the voters. */
    static Stream<String> membersOf(ClusterStatus status) {
        return Stream.concat(status.nodes().stream().map(ClusterStatus.Node::name), status.voters().stream())
                .distinct();
    }

    private static List<NodeLine> nodesOf(ActorNode node, ClusterStatus status) {
        List<String> connected =
                node.network().peers().stream().map(PeerInfo::name).toList();
        return membersOf(status)
                .sorted()
                .map(name -> new NodeLine(
                        name,
                        name.equals(node.name()) || connected.contains(name),
                        status.nodes().contains(new ClusterStatus.Node(name, true))))
                .toList();
    }

    private static KeyedLine keyedLine(ShardOwners keyed) {
        Map<String, Integer> owned = new TreeMap<>();
        Map<ShardOwner, Integer> moving = new LinkedHashMap<>();
        for (ShardOwner shard : keyed.shards()) {
            if (shard.owner() != null) {
                owned.merge(shard.owner(), 1, Integer::sum);
            }
            if (shard.isMoving()) {
                moving.merge(shard, 1, Integer::sum);
            }
        }
        return new KeyedLine(
                keyed.name(),
                owned,
                moving.entrySet().stream()
                        .map(move ->
                                new Move(move.getKey().owner(), move.getKey().wanted(), move.getValue()))
                        .toList());
    }

    private static LeaderLine leaderLine(ClusterStatus.Leader election) {
        Address.Pid leader = election.leader();
        return new LeaderLine(
                election.kind(),
                election.name(),
                leader == null ? null : leader.node(),
                leader == null || election.kind() == ClusterStatus.Leader.Kind.JOB ? null : leader.toString(),
                election.term(),
                election.candidates());
    }

    /** Returns the node that owns a key's shard or, if there is no key, the node that runs the singleton. */
    static Optional<String> ownerOf(ClusterStatus cluster, String name, @Nullable String key) {
        if (key == null) {
            return cluster.leaders().stream()
                    .filter(each -> each.kind() == ClusterStatus.Leader.Kind.SINGLETON
                            && each.name().equals(name))
                    .findFirst()
                    .map(ClusterStatus.Leader::leader)
                    .map(Address.Pid::node);
        }
        return cluster.keyedActors().stream()
                .filter(keyed -> keyed.name().equals(name))
                .findFirst()
                .map(keyed -> keyed.shards().get(Hosting.shardOf(key)).owner());
    }

    /** This node's lease, and for how much longer the node relies on it without a renewal. */
    public record LeaseLine(long timeToLiveMillis, long validForMillis) {}

    /** A node of the cluster. Nodes connect on first use, so a healthy node need not be connected. */
    public record NodeLine(String name, boolean connected, boolean leaving) {}

    /** A keyed actor, with the number of shards that each node owns. */
    public record KeyedLine(String name, Map<String, Integer> shards, List<Move> moves) {}

    /** Shards that have still to reach their node. {@code from} is null while no node owns them. */
    public record Move(@Nullable String from, @Nullable String to, int shards) {}

    /** A singleton, an election or a cron job, with the node that leads it. */
    public record LeaderLine(
            ClusterStatus.Leader.Kind kind,
            String name,
            @Nullable String node,
            @Nullable String pid,
            long term,
            List<String> candidates) {}
}
