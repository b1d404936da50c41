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
 * Several {@linkplain SimulatedNode simulated nodes} on one virtual clock, of whose actors one runs at a time. They
 * speak the real protocol through memory, so a message must be able to cross a network. Each node's acceptors,
 * registrar and heartbeat are the cluster's own, and TLS is not used.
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

    /** Returns a cluster with a fixed order, and no node yet. */
    public static TestCluster start() {
        return new TestCluster(SimulationSequencer.inOrder());
    }

    /** Returns a cluster whose order is drawn from a seed, which includes when each link delivers. */
    public static TestCluster start(long seed) {
        return new TestCluster(SimulationSequencer.seeded(seed));
    }

    /** Like {@link SimulatedNode#explore(int, SimulatedNode.Scenario)}, with a new cluster for each seed. */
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

    /** {@linkplain Network#register(Class...) Registers} types on every node, and on those that are added later. */
    public void register(Class<?>... types) {
        messages.addAll(List.of(types));
        running.values().forEach(node -> node.node().network().register(types));
    }

    /** Starts a node. That may be under the name of one that has crashed or closed. */
    public SimulatedNode add(String name) {
        return add(ActorNode.builder(name));
    }

    /**
     * Starts a node with these settings. If they have a {@link NetworkSpec}, its flags, limits and cookie hold. If they
     * have a {@link ClusterSpec} with no voters, the node gets a coordinator in memory, whose leases last 10 seconds.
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

    /** Cuts the network between two nodes. What is on its way is lost, and both notice at once. */
    public void partition(SimulatedNode one, SimulatedNode other) {
        partition(List.of(one), List.of(other));
    }

    /** Cuts the network between each node of one side and each of the other. */
    public void partition(Collection<SimulatedNode> side, Collection<SimulatedNode> otherSide) {
        sequencer.interleave();
        side.forEach(one -> otherSide.forEach(other -> network.cut(nameOf(one), nameOf(other))));
        sequencer.interleave();
    }

    /** Cuts a node off from the coordinator, but not from the other nodes. */
    public void cutFromCoordinator(SimulatedNode node) {
        coordinator.cut(nameOf(node));
    }

    /** Mends all cuts. A node whose last attempts have failed backs off for up to a second before it connects again. */
    public void heal() {
        network.heal();
        coordinator.heal();
    }

    /** Ends a node as a power cut would: no other hears its last messages, or how its processes ended. */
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

    /** Lets time pass on all nodes, as {@link Simulation#advanceTime} does. */
    public void advanceTime(Duration time) {
        sequencer.advance(time);
    }

    /** Closes each node as {@link Simulation#close()} does, and throws the first of their failures. */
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

    /** A test that should pass in every order. It must make its own nodes and state each time that it runs. */
    @FunctionalInterface
    public interface Scenario {

        /** Runs the test on a cluster that has no node yet. */
        void run(TestCluster cluster) throws Exception;
    }
}
