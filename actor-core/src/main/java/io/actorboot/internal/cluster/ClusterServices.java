package io.actorboot.internal.cluster;

import io.actorboot.ActorNode;
import io.actorboot.Cancellable;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.internal.cluster.configuration.ClusterConfiguration;
import io.actorboot.internal.cluster.election.Elections;
import io.actorboot.internal.cluster.election.LeaseElections;
import io.actorboot.internal.cluster.election.VoterElections;
import io.actorboot.internal.cluster.membership.ApplicationCatalog;
import io.actorboot.internal.cluster.membership.ClusterEventPublisher;
import io.actorboot.internal.cluster.membership.NodeDirectory;
import io.actorboot.internal.cluster.placement.HandoffBarrier;
import io.actorboot.internal.cluster.reconcile.ClusterEventLoop;
import io.actorboot.internal.cluster.reconcile.Reconciler;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.cluster.MemoryStore;
import io.actorboot.spi.cluster.Store;
import io.actorboot.spi.transport.NetworkSpi;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Creates and connects the parts of a node's cluster. */
final class ClusterServices {

    /** The lease time of a standalone node, whose store is in memory and ends with the node. */
    private static final Duration ENDLESS_LEASE = Duration.ofDays(3_650);

    /** How long a closing node waits for a node that it dials. */
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(1);

    final ClusterEventLoop loop;
    final ClusterEventPublisher events;
    final NodeDirectory directory;
    final ApplicationCatalog catalog;
    final ClusterConfiguration configuration;
    final Elections elections;
    final HandoffBarrier barrier;

    ClusterServices(ActorNode node, ClusterSpec spec, boolean isShared) {
        Store.Provider provider = (Store.Provider) spec.coordinator()
                .orElseGet(() -> new MemoryStore(NodeSpi.of(node).time(), ENDLESS_LEASE));
        loop = new ClusterEventLoop(node, provider.open(spec.name(), node.name()), spec.name(), !isShared);
        events = new ClusterEventPublisher(node);
        directory = new NodeDirectory(loop, events);
        catalog = new ApplicationCatalog(loop, directory, events);
        configuration = new ClusterConfiguration(loop.keys, loop.log, events);
        elections = spec.voters().isEmpty() ? new LeaseElections(loop) : new VoterElections(loop, spec);
        barrier = new HandoffBarrier(loop);
        loop.execute(() -> {
            List.of(directory, catalog, configuration, elections, barrier).forEach(loop::add);
            barrier.register(HandoffBarrier.ROLES, (closing, request) -> {
                directory.markLeaving(closing);
                return () -> true;
            });
        });
    }

    /** Returns a future that completes when the other nodes have taken over all that they can. Safe on any thread. */
    CompletableFuture<?> handOver() {
        loop.execute(loop::beginLeaving);
        CompletableFuture<?> announced = connectToCallersOfRoles()
                .thenRunAsync(() -> barrier.announce(HandoffBarrier.ROLES, Map.of(), () -> {}), loop);
        return loop.whenTrue(() -> announced.isDone()
                && loop.allMatch(Reconciler::hasHandedOver)
                && (!loop.leasedKeys.isRegistered() || loop.leasedKeys.isSettled()));
    }

    /**
     * Any node may just have chosen this node for a role, and be dialling it for the first time. The barrier waits only
     * for the messages of connected nodes, so a node that has roles first connects to all other nodes.
     */
    private CompletableFuture<?> connectToCallersOfRoles() {
        ActorNode node = loop.node;
        boolean hasRoles = node.applications().list().stream()
                .anyMatch(application -> !application.spec().roles().isEmpty());
        CompletableFuture<?> connected = CompletableFuture.allOf(directory.nodes().stream()
                .filter(other -> hasRoles && !other.equals(node.name()))
                .map(NetworkSpi.of(node)::dial)
                .toArray(CompletableFuture<?>[]::new));
        CompletableFuture<Boolean> late = new CompletableFuture<>();
        Cancellable timer = loop.schedule(CONNECT_TIMEOUT.toNanos(), () -> late.complete(true));
        return CompletableFuture.anyOf(connected, late).thenRun(timer::cancel);
    }
}
