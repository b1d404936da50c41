package io.actorboot.spring.internal.metrics;

import io.actorboot.ActorNode;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spi.cluster.ClusterStatus;
import io.actorboot.spi.cluster.GroupInspector;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** The meters of the groups and, if the node is not on its own, of the cluster. */
public final class ClusterMetrics implements MeterBinder {

    private final ActorNode node;
    private final ActorLifecycle lifecycle;
    private final CachedSupplier<Optional<ClusterStatus>> status;

    public ClusterMetrics(ActorNode node, ActorLifecycle lifecycle) {
        this.node = node;
        this.lifecycle = lifecycle;
        this.status = new CachedSupplier<>(ClusterSpi.of(node)::status);
    }

    @Override
    public void bindTo(MeterRegistry registry) {
        GroupInspector groups = ClusterSpi.of(node).groups();
        Gauge.builder("actor.groups", groups::groupCount)
                .description("Groups that this node knows of")
                .register(registry);
        Gauge.builder("actor.group.members", groups::localMemberCount)
                .description("Members on this node, of all groups together")
                .register(registry);
        if (ClusterSpi.of(node).isShared()) {
            bindCluster(registry);
        }
    }

    private void bindCluster(MeterRegistry registry) {
        Gauge.builder("actor.cluster.nodes", read(cluster -> cluster.nodes().size()))
                .description("Nodes that are registered in the cluster")
                .register(registry);
        Gauge.builder("actor.cluster.leading", read(this::leadershipsIn))
                .description("Singletons, elections and cron jobs that this node leads")
                .register(registry);
        TimeGauge.builder("actor.cluster.lease.remaining", read(ClusterMetrics::leaseMillisIn), TimeUnit.MILLISECONDS)
                .description("How much longer this node relies on its lease without a renewal")
                .register(registry);
        for (String component : lifecycle.shardedComponents()) {
            Gauge.builder(
                            "actor.cluster.shards",
                            shardsOf(component, shard -> node.name().equals(shard.owner())))
                    .description("Shards that this node owns")
                    .tag("component", component)
                    .register(registry);
            Gauge.builder("actor.cluster.shards.moving", shardsOf(component, ClusterStatus.ShardOwner::isMoving))
                    .description("Shards in the whole cluster that have still to reach their node")
                    .tag("component", component)
                    .register(registry);
        }
    }

    private Supplier<Number> read(ToLongFunction<ClusterStatus> figure) {
        return () -> status.get()
                .map(cluster -> (double) figure.applyAsLong(cluster))
                .orElse(Double.NaN);
    }

    private long leadershipsIn(ClusterStatus cluster) {
        return cluster.leaders().stream()
                .flatMap(election -> Stream.ofNullable(election.leader()))
                .filter(leader -> leader.node().equals(node.name()))
                .count();
    }

    private static long leaseMillisIn(ClusterStatus cluster) {
        ClusterStatus.Lease lease = cluster.lease();
        return lease == null ? 0 : lease.validFor().toMillis();
    }

    private Supplier<Number> shardsOf(String component, Predicate<ClusterStatus.ShardOwner> counted) {
        return read(cluster -> cluster.keyedActors().stream()
                .filter(keyed -> keyed.name().equals(component))
                .flatMap(keyed -> keyed.shards().stream())
                .filter(counted)
                .count());
    }
}
