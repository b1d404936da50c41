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
 * A node for many actors. Without a seed they run in a fixed order, and whatever the test does has had all its effects
 * when it returns. With one, the order is drawn from it, and the test is one more process: after each send, the others
 * may or may not get ahead of it. The same seed gives the same order, as long as the code does the same.
 */
public final class SimulatedNode extends Simulation implements Spawner {
    private static final String SEED_PROPERTY = "actor.test.seed";

    SimulatedNode(SimulationSequencer sequencer) {
        super(sequencer, false);
    }

    /** Starts a node with a fixed order. */
    public static SimulatedNode start() {
        return start(ActorNode.builder("test"));
    }

    /** Starts a node with a fixed order and these settings. */
    public static SimulatedNode start(ActorNode.Builder settings) {
        return launched(SimulationSequencer.inOrder(), settings);
    }

    /** Starts a node whose order is drawn from a seed. */
    public static SimulatedNode start(long seed) {
        return start(ActorNode.builder("test"), seed);
    }

    /** Starts a node with these settings, whose order is drawn from a seed. */
    public static SimulatedNode start(ActorNode.Builder settings, long seed) {
        return launched(SimulationSequencer.seeded(seed), settings);
    }

    private static SimulatedNode launched(SimulationSequencer sequencer, ActorNode.Builder settings) {
        SimulatedNode simulated = new SimulatedNode(sequencer);
        simulated.launch(settings);
        return simulated;
    }

    /**
     * Runs a scenario on a new node for each of the seeds from 1 to this number, and closes each. If the system
     * property {@code actor.test.seed} is set, it runs that seed alone.
     *
     * @throws AssertionError at the first failure, with its seed and what happened
     */
    public static void explore(int orders, Scenario scenario) {
        explore(orders, () -> ActorNode.builder("test"), scenario);
    }

    /** Like {@link #explore(int, Scenario)}, with new settings for each node. */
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

    /** Returns the ref of a name. */
    public ActorRef ref(String name) {
        return node().ref(name);
    }

    /** A test that should pass in every order. It must make its own actors and state each time that it runs. */
    @FunctionalInterface
    public interface Scenario {
        /** Runs the test on a node that has just started. */
        void run(SimulatedNode node) throws Exception;
    }
}
