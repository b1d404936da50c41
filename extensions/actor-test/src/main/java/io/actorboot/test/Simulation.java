package io.actorboot.test;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorNode;
import io.actorboot.Delivery;
import io.actorboot.NameTakenException;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.log.LogLevel;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.spi.BuilderSpi;
import io.actorboot.spi.cluster.MemoryStore;
import io.actorboot.spi.transport.NetworkSpi;
import io.actorboot.test.internal.MemoryNetwork;
import io.actorboot.test.internal.SimulationSequencer;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A real node for tests, whose actors run one at a time on a virtual clock. This class has the methods that
 * {@link TestActor} and {@link SimulatedNode} share.
 *
 * <p>The clock starts at midnight UTC on 1 January 2030. The time moves when the test advances it. The time also moves
 * while the test waits, for example for a reply: when no actor can run, the clock jumps to the next timer or time-out.
 * So a call that nobody answers times out without any real delay.
 *
 * <p>The other actors can run while an actor waits for a call, for a spawn, or for a future that the node has returned.
 * If an actor blocks on anything else, such as a lock or a sleep, the whole node waits.
 *
 * <p>A {@link Rule} applies only to what the actors do, and not to what the test and its probes do. {@link Match}
 * describes the values that you can pass as {@code what} and as {@code who}.
 */
public abstract sealed class Simulation extends Recording implements AutoCloseable permits TestActor, SimulatedNode {
    /** The heartbeat interval and the lease time. A long time lets a test advance the clock by months quickly. */
    private static final Duration RARELY = Duration.ofHours(1);

    final SimulationSequencer sequencer;
    final TestDoubles doubles;

    private final Recorder recorder;
    private final FakeStack fakes = new FakeStack();
    private volatile @Nullable ActorNode node;
    private volatile @Nullable ActorNode remote;
    private volatile boolean crashesAllowed;
    private volatile boolean closed;

    Simulation(SimulationSequencer sequencer, boolean lenient) {
        this.sequencer = sequencer;
        this.doubles = new TestDoubles(this::node, this::transcript);
        this.recorder = new Recorder(sequencer, doubles, lenient);
    }

    final void prepare(ActorNode.Builder builder) {
        BuilderSpi.of(builder).timeSource(sequencer);
        BuilderSpi.of(builder).tap(recorder);
        BuilderSpi.of(builder).stacks(List.of(fakes));
        boolean sharesEnv = BuilderSpi.of(builder)
                .networkSpec()
                .filter(NetworkSpec::sharedEnv)
                .isPresent();
        builder.network(NetworkSpec.hidden("no cookie is ever proved").withSharedEnv(sharesEnv));
    }

    /** Like {@link #prepare}, and starts a second node that forms a cluster with the first. Both are recorded here. */
    final void prepareWithRemoteNode(ActorNode.Builder builder) {
        MemoryNetwork network = new MemoryNetwork(sequencer);
        NetworkSpec spec = BuilderSpi.of(builder)
                .networkSpec()
                .orElseThrow()
                .withRegistrar(network)
                .withHeartbeat(RARELY, 3);
        ClusterSpec cluster =
                BuilderSpi.of(builder).clusterSpec().orElseThrow().withCoordinator(new MemoryStore(sequencer, RARELY));
        ActorNode.Builder second =
                BuilderSpi.of(builder).copyAs("remote-" + BuilderSpi.of(builder).nodeName());
        for (ActorNode.Builder each : List.of(builder, second)) {
            prepare(each);
            BuilderSpi.of(each.network(spec).cluster(cluster)).stacks(List.of(network));
        }
        remote = second.start();
        NetworkSpi.of(remote).listen();
    }

    final Optional<ActorNode> remoteNode() {
        return Optional.ofNullable(remote);
    }

    final void attach(ActorNode started) {
        node = started;
    }

    final void launch(ActorNode.Builder builder) {
        launch(builder, unchanged -> {});
    }

    /** Starts the node. {@code customizer} runs last, so it may replace the simulation's own settings. */
    final void launch(ActorNode.Builder builder, Consumer<ActorNode.Builder> customizer) {
        prepare(builder);
        customizer.accept(builder);
        recorder.defaultLevel = LogLevel.INFO; // A test must not depend on the configuration of the logging system.
        attach(builder.start());
    }

    final boolean isClosed() {
        return closed;
    }

    final String transcript() {
        return recorder.effectLog.transcript();
    }

    @Override
    final EffectLog effectLog() {
        recorder.participants.markTestThread();
        sequencer.runUntilIdle();
        return recorder.effectLog;
    }

    /** Returns the node on which the actors under test run. */
    public final ActorNode node() {
        return requireNonNull(node, "the node has not started yet");
    }

    /** Returns the virtual clock, in UTC. Give this clock to actors that need a {@link Clock}. */
    public final Clock clock() {
        InstantSource source = sequencer::now;
        return source.withZone(ZoneOffset.UTC);
    }

    /**
     * Sets the virtual clock to the given time, as when an administrator changes the system clock. No time passes for
     * timers, so each timer keeps its remaining delay. To let time pass, use {@link #advanceTime}.
     */
    public final void setClock(Instant time) {
        sequencer.setClock(requireNonNull(time, "time"));
    }

    /**
     * Advances the virtual time. The timers, cron jobs, time-outs and back-offs that become due fire in order. After
     * each of them, the actors run until they are idle.
     *
     * <p>If you call this method in a handler, or in a mock that a handler calls, the handler sleeps for the given
     * virtual time while the other actors continue.
     */
    public final void advanceTime(Duration time) {
        sequencer.advance(time);
    }

    /** Runs the actors until each actor is idle or is waiting. The virtual time does not advance. */
    public final void runUntilIdle() {
        sequencer.runUntilIdle();
    }

    /**
     * Advances the virtual time until the condition is true. The condition is tested on the calling thread, each time
     * that all actors are idle or waiting.
     *
     * @throws AssertionError if the condition is still false when the virtual time has advanced by {@code limit}
     */
    public final void runUntil(BooleanSupplier condition, Duration limit) {
        if (!sequencer.advanceUntil(condition, limit)) {
            throw recorder.effectLog.failure("The condition did not hold within " + ValueFormatter.format(limit) + ".");
        }
    }

    /**
     * Sets how much real time one callback of an actor may take. If a callback takes longer, the test fails and shows
     * the callback's stack. The default is 30 seconds.
     */
    public final void setPatience(Duration realTime) {
        if (!realTime.isPositive()) {
            throw new IllegalArgumentException("the patience must be positive, but is " + realTime);
        }
        sequencer.setBlockTimeout(realTime);
    }

    /** Starts a {@link TestProbe} that has no name. */
    public final TestProbe probe() {
        return doubles.probe();
    }

    /**
     * Returns the {@link TestProbe} that has the given name. If there is no such probe, this method starts it.
     *
     * @throws NameTakenException if a real actor has the name
     */
    public final TestProbe probe(String name) {
        sequencer.interleave();
        return doubles.probe(name);
    }

    /**
     * Returns the fake of the node that has the given name. The first call for a name creates the fake, and the fake is
     * then up. In a {@link TestCluster}, add real nodes instead of using fakes.
     */
    public final FakeNode fakeNode(String name) {
        return fakes.nodes.computeIfAbsent(node().network().node(name).name(), full -> new FakeNode(full, this));
    }

    /**
     * Publishes an event on a topic, even if an actor owns the topic. If the topic is not registered, this method
     * registers the topic first.
     */
    public final void publish(String topic, Object payload) {
        sequencer.interleave();
        doubles.publisher(node(), topic).publish(payload).orThrow();
        remoteNode()
                .ifPresent(second ->
                        doubles.publisher(second, topic).publish(payload).orThrow());
    }

    /**
     * Adds a rule that answers matching calls with the given reply. The calls do not reach their target.
     *
     * @param what a value that the request must equal, the request's class, or a {@link Match}. For a method of a
     *     contract, give an {@link Invocation}
     */
    public final Rule answer(Object what, @Nullable Object reply) {
        return add(Rule.Trigger.CALL, Match.what(what), request -> reply);
    }

    /**
     * Adds a rule that answers the calls whose request has the given type. The caller gets the value that the function
     * returns, or the exception that the function throws. The calls do not reach their target.
     */
    public final <T> Rule answerWith(Class<T> type, Function<? super T, ? extends @Nullable Object> function) {
        return answerWith(Match.type(type), function);
    }

    /**
     * Adds a rule that answers matching calls. The caller gets the value that the function returns, or the exception
     * that the function throws. The calls do not reach their target.
     */
    @SuppressWarnings("unchecked") // the match lets only a T through
    public final <T> Rule answerWith(Match<T> match, Function<? super T, ? extends @Nullable Object> function) {
        requireNonNull(function, "function");
        return add(Rule.Trigger.CALL, match, request -> function.apply((T) request));
    }

    /**
     * Adds a rule that leaves matching calls unanswered, so that they time out. The calls do not reach their target.
     *
     * @param what a value that the request must equal, the request's class, or a {@link Match}. For a method of a
     *     contract, give an {@link Invocation}
     */
    public final Rule neverAnswer(Object what) {
        return answer(what, Recorder.NO_ANSWER);
    }

    /**
     * Adds a rule that makes matching calls fail with the given exception. The calls do not reach their target.
     *
     * @param what a value that the request must equal, the request's class, or a {@link Match}. For a method of a
     *     contract, give an {@link Invocation}
     */
    public final Rule failCalls(Object what, RuntimeException exception) {
        requireNonNull(exception, "exception");
        return add(Rule.Trigger.CALL, Match.what(what), request -> {
            throw exception;
        });
    }

    /**
     * Adds a rule that makes matching sends return the given result. The messages do not reach their target. If the
     * result is {@link Delivery#ACCEPTED}, the message is lost silently. With any other result, the message becomes a
     * dead letter.
     *
     * @param what a value that the message must equal, the message's class, or a {@link Match}. For a method of a
     *     contract, give an {@link Invocation}
     */
    public final Rule failSends(Object what, Delivery result) {
        requireNonNull(result, "result");
        return add(Rule.Trigger.SEND, Match.what(what), message -> result);
    }

    /**
     * Adds a rule that makes the spawns of a child fail, as if the child's factory had thrown the given exception. The
     * rule also applies when the child is restarted.
     *
     * @param who the child's name or actor class, or a {@link Match}
     */
    public final Rule failSpawns(Object who, RuntimeException exception) {
        requireNonNull(exception, "exception");
        return add(Rule.Trigger.SPAWN, Match.target(who), child -> exception);
    }

    /**
     * Adds a rule that makes the registration of a name, a topic or an alias fail. The method that the process has
     * called, such as {@code ctx.registerTopic}, throws the given exception.
     *
     * @param who the name that the process tries to register for itself or for a topic, or the text {@code "alias"} for
     *     any alias
     */
    public final Rule failRegistrations(Object who, RuntimeException exception) {
        requireNonNull(exception, "exception");
        return add(Rule.Trigger.REGISTRATION, Match.target(who), name -> exception);
    }

    private Rule add(Rule.Trigger trigger, Match<?> match, Function<Object, @Nullable Object> outcome) {
        recorder.participants.markTestThread();
        match.checkFor(trigger.kind);
        Rule rule = new Rule(trigger, match, outcome);
        recorder.rules.add(rule);
        return rule;
    }

    /** Cancels all {@linkplain Rule rules}, such as the rules from {@link #answer} and {@link #failCalls}. */
    public final void clearRules() {
        recorder.rules.clear();
    }

    /** Lets actors crash without failing the test. Use this method in a test that causes crashes on purpose. */
    public final void allowCrashes() {
        crashesAllowed = true;
    }

    /**
     * Runs the actors until they are idle, and then kills them. Closing a second time does nothing.
     *
     * @throws AssertionError if an actor has crashed, unless the test has {@linkplain #shouldHaveCrashed asserted} the
     *     crash or {@linkplain #allowCrashes() allowed} crashes. The error's cause is the exception that the actor
     *     threw
     */
    @Override
    public final void close() {
        if (closed) {
            return;
        }
        closed = true;
        String transcript;
        try {
            sequencer.runUntilIdle();
            transcript = transcript();
        } finally {
            // Otherwise the node that closes last would warn about its unsent messages for the other.
            remoteNode()
                    .ifPresent(second -> node().network().node(second.name()).disconnect());
            node().closeNow();
            remoteNode().ifPresent(ActorNode::closeNow);
        }
        List<RecordedEffect> crashes = crashesAllowed ? List.of() : recorder.effectLog.unexpectedCrashes();
        if (!crashes.isEmpty()) {
            throw new AssertionError(
                    crashes.getFirst() + (crashes.size() > 1 ? ", the first of " + crashes.size() + " crashes" : "")
                            + ". If that is meant to happen, assert it with shouldHaveCrashed.\n" + transcript,
                    (Throwable) crashes.getFirst().value());
        }
    }
}
