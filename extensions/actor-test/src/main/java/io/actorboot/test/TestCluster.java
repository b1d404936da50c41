package io.actorboot.test;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorNode;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.remote.Network;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.spi.BuilderSpi;
import io.actorboot.spi.cluster.MemoryStore;
import io.actorboot.test.internal.MemoryNetwork;
import io.actorboot.test.internal.SimulationSequencer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Several {@linkplain SimulatedNode simulated nodes} for testing actors on different nodes, network partitions and node
 * crashes. The nodes share one virtual clock, and only one actor runs at a time in the whole cluster.
 *
 * <p>The nodes use the real network protocol, but exchange the bytes in memory. So each message between nodes must have
 * a type that can cross a network. The test cluster replaces each node's settings for acceptors, the registrar and
 * heartbeats, and does not use TLS.
 */
public final class TestCluster implements AutoCloseable {

    /**
     * Nodes notice a partition at once, so they do not need heartbeats. A long interval lets a test advance the time by
     * a month quickly.
     */
    private static final Duration HEARTBEAT = Duration.ofHours(1);

    private static final Duration LEASE = Duration.ofSeconds(10);

    private final SimulationSequencer sequencer;
    private final MemoryNetwork network;
    private final MemoryStore coordinator;
    private final Map<String, SimulatedNode> running = new LinkedHashMap<>();
    private final List<SimulatedNode> all = new ArrayList<>();
    private final List<Class<?>> messages = new ArrayList<>();

    private TestCluster(SimulationSequencer sequencer) {
        this.sequencer = sequencer;
        this.network = new MemoryNetwork(sequencer);
        this.coordinator = new MemoryStore(sequencer, LEASE);
    }

    /** Returns a cluster that has no nodes yet. Its actors run in a fixed order. */
    public static TestCluster start() {
        return new TestCluster(SimulationSequencer.inOrder());
    }

    /**
     * Returns a cluster that has no nodes yet. Its actors run in a random order. While a message is on its way to
     * another node, other actors may or may not run. The same seed gives the same order.
     */
    public static TestCluster start(long seed) {
        return new TestCluster(SimulationSequencer.seeded(seed));
    }

    /**
     * Runs a scenario with different orders of the actors, as
     * {@link SimulatedNode#explore(int, SimulatedNode.Scenario)} does. Each run gets a new cluster.
     */
    public static void explore(int orders, Scenario scenario) {
        SimulatedNode.seeds(orders).forEach(seed -> run(seed, scenario));
    }

    private static void run(long seed, Scenario scenario) {
        String transcript = "";
        try (TestCluster cluster = start(seed)) {
            try {
                scenario.run(cluster);
            } catch (Exception | AssertionError e) {
                transcript = cluster.all.stream()
                        .map(node -> "On " + node.node().name() + ":\n" + node.transcript())
                        .collect(Collectors.joining("\n"));
                throw e;
            }
        } catch (Exception | AssertionError e) {
            throw SimulatedNode.failure(seed, "TestCluster.start(" + seed + ")", e, transcript);
        }
    }

    /**
     * {@linkplain Network#register(Class...) Registers} message types on every node, including the nodes that you add
     * later.
     */
    public void register(Class<?>... types) {
        messages.addAll(List.of(types));
        running.values().forEach(node -> node.node().network().register(types));
    }

    /** Starts a node with the given name. You can use the name of a node that has crashed or closed. */
    public SimulatedNode add(String name) {
        return add(ActorNode.builder(name));
    }

    /**
     * Starts a node with the given settings. If the settings have a {@link NetworkSpec}, its flags, limits and cookie
     * apply. If the settings have a {@link ClusterSpec} without voters, the node uses a coordinator in memory, whose
     * leases last 10 virtual seconds.
     */
    public SimulatedNode add(ActorNode.Builder settings) {
        NetworkSpec given =
                BuilderSpi.of(settings).networkSpec().orElseGet(() -> NetworkSpec.enabled("of a test cluster"));
        NetworkSpec spec = given.withRegistrar(network)
                .withHeartbeat(HEARTBEAT, 3)
                .withMessages(messages.toArray(Class<?>[]::new));
        BuilderSpi.of(settings)
                .clusterSpec()
                .filter(cluster -> cluster.voters().isEmpty())
                .ifPresent(cluster -> settings.cluster(cluster.withCoordinator(coordinator)));
        SimulatedNode added = new SimulatedNode(sequencer);
        added.launch(settings, builder -> BuilderSpi.of(builder.network(spec)).stacks(List.of(network)));
        running.put(added.node().name(), added);
        all.add(added);
        return added;
    }

    /**
     * Cuts the network between two nodes. The messages that are on their way between the nodes are lost. Both nodes
     * notice the cut at once.
     */
    public void partition(SimulatedNode one, SimulatedNode other) {
        partition(List.of(one), List.of(other));
    }

    /** Cuts the network between each node in {@code side} and each node in {@code otherSide}. */
    public void partition(Collection<SimulatedNode> side, Collection<SimulatedNode> otherSide) {
        sequencer.interleave();
        side.forEach(one -> otherSide.forEach(other -> network.cut(nameOf(one), nameOf(other))));
        sequencer.interleave();
    }

    /** Cuts a node off from the coordinator, but not from the other nodes. */
    public void cutFromCoordinator(SimulatedNode node) {
        coordinator.cut(nameOf(node));
    }

    /**
     * Repairs all cuts between nodes, and all cuts from the coordinator. If a node's last attempts to connect have
     * failed, the node waits for up to one virtual second before it connects again.
     */
    public void heal() {
        network.heal();
        coordinator.heal();
    }

    /**
     * Ends a node abruptly, as a power failure would. The other nodes do not get the node's last messages, and do not
     * learn the exit statuses of its processes.
     */
    public void crash(SimulatedNode node) {
        String name = nameOf(node);
        sequencer.interleave();
        network.unplug(name);
        coordinator.cut(name);
        node.node().closeNow();
        running.remove(name);
        sequencer.interleave();
    }

    private String nameOf(SimulatedNode node) {
        if (running.get(node.node().name()) != node) {
            throw new IllegalArgumentException(node.node().name() + " is not a running node of this cluster");
        }
        return node.node().name();
    }

    /** Advances the virtual time on all nodes, as {@link Simulation#advanceTime} does. */
    public void advanceTime(Duration time) {
        sequencer.advance(time);
    }

    /**
     * Closes each node as {@link Simulation#close()} does. If closing fails for any node, this method throws the first
     * failure after it has closed all nodes.
     */
    @Override
    public void close() {
        sequencer.runUntilIdle();
        AssertionError first = null;
        for (SimulatedNode node : all) {
            try {
                node.close();
            } catch (AssertionError e) {
                first = requireNonNullElse(first, e);
            }
        }
        if (first != null) {
            throw first;
        }
    }

    /**
     * A test that should pass whatever the order in which the actors run. A scenario runs many times, so it must create
     * its own nodes and state in each run.
     */
    @FunctionalInterface
    public interface Scenario {

        /** Runs the test on a cluster that has no node yet. */
        void run(TestCluster cluster) throws Exception;
    }
}
