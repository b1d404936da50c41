package io.actorboot.test;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorFactory;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.Exit;
import io.actorboot.ExitStatus;
import io.actorboot.Request;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import io.actorboot.cron.CronTick;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.test.internal.SimulationSequencer;
import java.time.ZonedDateTime;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * One actor on a node of its own, step by step: whatever the test does has had all its effects when it returns.
 *
 * <p>The rest of the application is assumed. A message to a name that nobody has is recorded and accepted. Such a name
 * or topic can be linked to and monitored. A call to it fails at once, unless it is {@linkplain #answer answered} or a
 * {@linkplain #probe(String) probe} has the name. The actor's children are real, and assertions count what they do too.
 */
public final class TestActor extends Simulation {
    private final ActorFactory factory;
    private @Nullable ActorRef ref;
    private @Nullable TestProbe parent;
    private @Nullable TestProbe sender;

    private TestActor(ActorFactory factory) {
        super(SimulationSequencer.inOrder(), true);
        this.factory = requireNonNull(factory, "factory");
    }

    /**
     * Starts an actor.
     *
     * @throws SpawnException if it fails to start
     */
    public static TestActor spawn(ActorFactory factory) {
        return spawn(factory, SpawnOptions.defaults());
    }

    /** Starts an actor with a name, arguments, an environment, a log level or other options. */
    public static TestActor spawn(ActorFactory factory, SpawnOptions options) {
        TestActor actor = of(factory);
        try {
            actor.start(options);
            return actor;
        } catch (RuntimeException | Error e) {
            actor.node().closeNow();
            throw e;
        }
    }

    /** Makes the node without starting the actor, so that its start can be given a parent, answers and probes. */
    public static TestActor of(ActorFactory factory) {
        return of(factory, ActorNode.builder("test"));
    }

    /** Like {@link #of(ActorFactory)}, with the node's settings. */
    public static TestActor of(ActorFactory factory, ActorNode.Builder node) {
        TestActor actor = new TestActor(factory);
        actor.launch(node);
        return actor;
    }

    /** Has a probe of this node spawn the actor. Call it before the start. */
    public void setParent(TestProbe probe) {
        requireNotStarted();
        parent = requireNonNull(probe, "probe");
    }

    /** Has a probe of this node be the sender of what the test sends and calls from now on. Null is nobody. */
    public void setSender(@Nullable TestProbe probe) {
        sender = probe;
    }

    /** Starts the actor that {@link #of} has left waiting. */
    public void start() {
        start(SpawnOptions.defaults());
    }

    /** Starts it with options. */
    public void start(SpawnOptions options) {
        requireNotStarted();
        ref = parent == null ? node().spawn(factory, options) : parent.run(ctx -> ctx.spawn(factory, options));
    }

    private void requireNotStarted() {
        if (ref != null) {
            throw new IllegalStateException("the actor has started already. Use TestActor.of, and then start().");
        }
    }

    /** Returns the ref of the actor's pid. */
    public ActorRef ref() {
        if (ref == null) {
            throw new IllegalStateException("the actor has not started yet. Call start().");
        }
        return ref;
    }

    /**
     * Sends a message, which is handled when this returns unless the handler waits for something.
     *
     * @throws AssertionError if it is refused. To test that, send through {@link #ref()}.
     */
    public void send(Object message) {
        ActorRef target = ref();
        Delivery delivery = sender == null ? target.send(message) : sender.send(target, message);
        if (!delivery.isAccepted()) {
            throw effectLog()
                    .failure("The actor did not take " + ValueFormatter.format(message) + ": " + delivery + ".");
        }
    }

    /** Calls the actor, and returns or throws what any caller would get. */
    @SuppressWarnings({"unchecked", "NullAway"}) // the request's type says what the reply is
    public <R extends @Nullable Object> R call(Request<R> request) {
        return (R) call(request, Object.class);
    }

    /** Like {@link #call(Request)}, for a request that does not declare its reply. */
    public <R> R call(Object request, Class<R> replyType) {
        ActorRef target = ref();
        if (sender == null) {
            return target.call(request, replyType);
        }
        try {
            return sender.run(ctx -> target.callAsync(request, replyType)).join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException failure ? failure : e;
        }
    }

    /** Sends an exit signal from the sender. The actor ends, or gets an {@link Exit} if it traps them. */
    public void sendExit(ExitStatus status) {
        ActorRef target = ref();
        if (sender == null) {
            node().exit(target, status);
        } else {
            sender.perform(ctx -> ctx.node().exit(target, status));
        }
    }

    /** Sends the tick that a cron job of this name would send now. */
    public void sendTick(String job) {
        send(new CronTick(job, ZonedDateTime.now(clock())));
    }

    /** Returns the actor's {@link Actor#onInspect} entries. */
    public Map<String, String> inspect() {
        return node().inspect(ref());
    }

    /** Asserts that the actor has ended, in whatever way, and captures its status. */
    public Found<ExitStatus> shouldHaveStopped() {
        return assertSome(EffectKind.STOP, itself());
    }

    /** Asserts that the actor lives. */
    public void shouldNotHaveStopped() {
        EffectLog effectLog = effectLog();
        Optional<ExitStatus> status = NodeInspector.of(node()).exitStatus(ref());
        if (status.isPresent()) {
            throw effectLog.failure("Did not expect a stop of the actor, but it stopped with " + status.get() + ".");
        }
    }

    private Match<?> itself() {
        ActorRef own = ref();
        return Match.any().and(entry -> own.equals(entry.from().handle()), " of the actor");
    }
}
