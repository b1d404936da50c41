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
 * A real node whose actors run one at a time, on a virtual clock that starts at midnight UTC on 1 January 2030.
 *
 * <p>Time moves when the test advances it, or waits for something while every actor is idle or waiting too. So a call
 * that nobody answers times out at once. An actor lets others run when it waits for a call, a spawn or one of the
 * node's futures. Whatever else it blocks on holds up the whole node.
 *
 * <p>Canned answers and injected failures apply to what the actors do, not to what the test and its probes do. {@link
 * Match} says what a {@code what} and a {@code who} may be.
 */
public abstract sealed class Simulation extends Recording implements AutoCloseable permits TestActor, SimulatedNode {
    /** Heartbeats and leases that take long let a test advance the time by months quickly. */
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

    /** Returns the node. */
    public final ActorNode node() {
        return requireNonNull(node, "the node has not started yet");
    }

    /** Returns the virtual clock in UTC, for actors that are given a clock. */
    public final Clock clock() {
        InstantSource source = sequencer::now;
        return source.withZone(ZoneOffset.UTC);
    }

    /** Sets the time of day, as an administrator would: timers keep the delays that they have left. */
    public final void setClock(Instant time) {
        sequencer.setClock(requireNonNull(time, "time"));
    }

    /**
     * Lets time pass. Timers, cron jobs, time-outs and back-offs fire in order, and the actors come to rest after each.
     * In a handler, or a mock that it calls, this is a sleep during which the others go on.
     */
    public final void advanceTime(Duration time) {
        sequencer.advance(time);
    }

    /** Runs the actors until each is idle or waits. The time stands still. */
    public final void runUntilIdle() {
        sequencer.runUntilIdle();
    }

    /**
     * Lets time pass until the condition holds. It is tested on this thread, each time that the actors are at rest.
     *
     * @throws AssertionError if it does not hold within the limit
     */
    public final void runUntil(BooleanSupplier condition, Duration limit) {
        if (!sequencer.advanceUntil(condition, limit)) {
            throw recorder.effectLog.failure("The condition did not hold within " + ValueFormatter.format(limit) + ".");
        }
    }

    /** Sets how much real time one callback may take before the test fails with its stack. The default is 30 s. */
    public final void setPatience(Duration realTime) {
        if (!realTime.isPositive()) {
            throw new IllegalArgumentException("the patience must be positive, but is " + realTime);
        }
        sequencer.setBlockTimeout(realTime);
    }

    /** Starts a probe. */
    public final TestProbe probe() {
        return doubles.probe();
    }

    /**
     * Returns the probe that has this name, and starts one if there is none.
     *
     * @throws NameTakenException if a real actor has the name
     */
    public final TestProbe probe(String name) {
        sequencer.interleave();
        return doubles.probe(name);
    }

    /** Returns the fake of another node, which is up when it is first asked for. In a cluster, use its real nodes. */
    public final FakeNode fakeNode(String name) {
        return fakes.nodes.computeIfAbsent(node().network().node(name).name(), full -> new FakeNode(full, this));
    }

    /** Publishes an event on a topic, whoever owns it. One that is not registered is registered first. */
    public final void publish(String topic, Object payload) {
        sequencer.interleave();
        doubles.publisher(node(), topic).publish(payload).orThrow();
        remoteNode()
                .ifPresent(second ->
                        doubles.publisher(second, topic).publish(payload).orThrow());
    }

    /** Answers such calls with a reply, in their target's place. */
    public final Rule answer(Object what, @Nullable Object reply) {
        return add(Rule.Trigger.CALL, Match.what(what), request -> reply);
    }

    /** Answers requests of a type with what the function returns or throws. */
    public final <T> Rule answerWith(Class<T> type, Function<? super T, ? extends @Nullable Object> function) {
        return answerWith(Match.type(type), function);
    }

    /** Answers matching requests with what the function returns or throws. */
    @SuppressWarnings("unchecked") // the match lets only a T through
    public final <T> Rule answerWith(Match<T> match, Function<? super T, ? extends @Nullable Object> function) {
        requireNonNull(function, "function");
        return add(Rule.Trigger.CALL, match, request -> function.apply((T) request));
    }

    /** Leaves such calls to time out. */
    public final Rule neverAnswer(Object what) {
        return answer(what, Recorder.NO_ANSWER);
    }

    /** Has such calls throw, without reaching their target. */
    public final Rule failCalls(Object what, RuntimeException exception) {
        requireNonNull(exception, "exception");
        return add(Rule.Trigger.CALL, Match.what(what), request -> {
            throw exception;
        });
    }

    /**
     * Has such sends return this result, without reaching their target. With {@link Delivery#ACCEPTED} the message is
     * lost without a trace; with any other it is a dead letter.
     */
    public final Rule failSends(Object what, Delivery result) {
        requireNonNull(result, "result");
        return add(Rule.Trigger.SEND, Match.what(what), message -> result);
    }

    /** Has the spawns of a child, given by name or class, fail as if its factory threw. Restarts are spawns too. */
    public final Rule failSpawns(Object who, RuntimeException exception) {
        requireNonNull(exception, "exception");
        return add(Rule.Trigger.SPAWN, Match.target(who), child -> exception);
    }

    /** Has a process's registration of this name or topic throw. An alias goes by the name {@code alias}. */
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

    /** Cancels all canned answers and injected failures. */
    public final void clearRules() {
        recorder.rules.clear();
    }

    /** Keeps crashes from failing the test, for one that causes them at will. */
    public final void allowCrashes() {
        crashesAllowed = true;
    }

    /**
     * Runs the actors until they are idle, and then kills them. Idempotent.
     *
     * @throws AssertionError if an actor crashed, unless that was {@linkplain #shouldHaveCrashed asserted} or
     *     {@linkplain #allowCrashes() allowed}. Its cause is what the actor threw.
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
