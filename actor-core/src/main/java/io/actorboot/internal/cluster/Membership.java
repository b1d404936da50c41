package io.actorboot.internal.cluster;

import io.actorboot.ActorNode;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.cluster.MemoryStore;
import io.actorboot.spi.cluster.Store;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The parts of a node's cluster, once that is in use. */
final class Membership {

    /** That of a node on its own, whose store ends with it. */
    private static final Duration FOR_GOOD = Duration.ofDays(3_650);

    final Agent agent;
    final Herald herald;
    final Roster roster;
    final Catalogue catalogue;
    final Configuration configuration;
    final Elections elections;
    final Farewells farewells;

    Membership(ActorNode node, ClusterSpec spec, boolean isShared) {
        Store.Provider provider = (Store.Provider) spec.coordinator()
                .orElseGet(() -> new MemoryStore(NodeSpi.of(node).time(), FOR_GOOD));
        agent = new Agent(node, provider.open(spec.name(), node.name()), spec.name(), !isShared);
        herald = new Herald(node);
        roster = new Roster(agent, herald);
        catalogue = new Catalogue(agent, roster, herald);
        configuration = new Configuration(agent.paths, agent.log, herald);
        elections = spec.voters().isEmpty() ? new LeaseElections(agent) : new VoterElections(agent, spec);
        farewells = new Farewells(agent);
        agent.execute(() -> {
            List.of(roster, catalogue, configuration, elections, farewells).forEach(agent::add);
            farewells.listen(Farewells.ROLES, (closing, request) -> {
                roster.retire(closing);
                return () -> true;
            });
        });
    }

    /** Completes when the other nodes have all that they can take. Safe on any thread. */
    CompletableFuture<?> handOver() {
        agent.execute(() -> {
            agent.beginLeaving();
            farewells.announce(Farewells.ROLES, Map.of(), () -> {});
        });
        return agent.when(
                () -> agent.all(Party::hasHandedOver) && (!agent.ledger.isRegistered() || agent.ledger.isSettled()));
    }
}
