package io.actorboot.test;

import io.actorboot.ActorFactory;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.Spawner;
import io.actorboot.test.internal.SimulationSequencer;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/**
 * A node for testing several actors together. The actors run one at a time, on a virtual clock.
 *
 * <p>By default, the actors run in a fixed order. When the test gives the actors work, for example with {@code send},
 * the actors run until each is idle or is waiting. Only then does the test continue.
 *
 * <p>If you start the node with a seed, which is any number, the actors run in a random order. After a send, the test
 * may then continue before the actors have run, so call {@link #runUntilIdle()} before you check an actor's state. The
 * same seed gives the same order, provided that the code under test behaves the same in each run.
 */
public final class SimulatedNode extends Simulation implements Spawner {
    private static final String SEED_PROPERTY = "actor.test.seed";

    SimulatedNode(SimulationSequencer sequencer) {
        super(sequencer, false);
    }

    /** Starts a node whose actors run in a fixed order. */
    public static SimulatedNode start() {
        return start(ActorNode.builder("test"));
    }

    /** Starts a node that has the given settings, and whose actors run in a fixed order. */
    public static SimulatedNode start(ActorNode.Builder settings) {
        return launched(SimulationSequencer.inOrder(), settings);
    }

    /** Starts a node whose actors run in a random order. The same seed gives the same order. */
    public static SimulatedNode start(long seed) {
        return start(ActorNode.builder("test"), seed);
    }

    /**
     * Starts a node that has the given settings, and whose actors run in a random order. The same seed gives the same
     * order.
     */
    public static SimulatedNode start(ActorNode.Builder settings, long seed) {
        return launched(SimulationSequencer.seeded(seed), settings);
    }

    private static SimulatedNode launched(SimulationSequencer sequencer, ActorNode.Builder settings) {
        SimulatedNode simulated = new SimulatedNode(sequencer);
        simulated.launch(settings);
        return simulated;
    }

    /**
     * Runs a scenario many times, to test it with different orders of the actors. There is one run for each seed from 1
     * to {@code orders}. Each run gets a new node, which is closed afterwards. If the system property
     * {@code actor.test.seed} is set, the scenario runs only with the seed in that property.
     *
     * @throws AssertionError as soon as a run fails. The error gives the run's seed, and lists what has happened
     */
    public static void explore(int orders, Scenario scenario) {
        explore(orders, () -> ActorNode.builder("test"), scenario);
    }

    /**
     * Runs a scenario with different orders of the actors, as {@link #explore(int, Scenario)} does. For each run,
     * {@code settings} must return a new builder for the node.
     */
    public static void explore(int orders, Supplier<ActorNode.Builder> settings, Scenario scenario) {
        seeds(orders).forEach(seed -> run(seed, settings.get(), scenario));
    }

    static LongStream seeds(int orders) {
        if (orders < 1) {
            throw new IllegalArgumentException("at least one order must be tried, not " + orders);
        }
        String chosen = System.getProperty(SEED_PROPERTY);
        return chosen != null ? LongStream.of(parseSeed(chosen)) : LongStream.rangeClosed(1, orders);
    }

    private static long parseSeed(String text) {
        try {
            return Long.parseLong(text);
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException(SEED_PROPERTY + " must be a whole number, but is '" + text + "'", e);
        }
    }

    private static void run(long seed, ActorNode.Builder settings, Scenario scenario) {
        String transcript = "";
        try (SimulatedNode simulated = start(settings, seed)) {
            try {
                scenario.run(simulated);
            } catch (Exception | AssertionError e) {
                transcript = simulated.transcript();
                throw e;
            }
        } catch (Exception | AssertionError e) {
            throw failure(seed, "SimulatedNode.start(" + seed + ")", e, transcript);
        }
    }

    static AssertionError failure(long seed, String how, Throwable e, String transcript) {
        String problem = e instanceof AssertionError ? String.valueOf(e.getMessage()) : e.toString();
        return new AssertionError(
                "Failed with seed " + seed + ". Repeat it with -D" + SEED_PROPERTY + "=" + seed
                        + " or " + how + ".\n" + problem.strip()
                        + (problem.contains(transcript) ? "" : "\n" + transcript),
                e);
    }

    @Override
    public ActorRef spawn(ActorFactory factory, SpawnOptions options) {
        return node().spawn(factory, options);
    }

    @Override
    public ActorRef spawn(String factoryName, SpawnOptions options) {
        return node().spawn(factoryName, options);
    }

    /** Returns the ref of the process that has the given name on this node. */
    public ActorRef ref(String name) {
        return node().ref(name);
    }

    /**
     * A test that should pass whatever the order in which the actors run. A scenario runs many times, so it must create
     * its own actors and state in each run.
     */
    @FunctionalInterface
    public interface Scenario {
        /** Runs the test on a node that has just started. */
        void run(SimulatedNode node) throws Exception;
    }
}
