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
 * Tests one actor on a simulated node of its own. When the test gives the actor work, for example with {@link #send},
 * the actor runs until it is idle or is waiting. Only then does the test continue.
 *
 * <p>The other actors of the application do not have to exist. If the actor sends a message to a name that no process
 * has, the message is accepted and recorded. The actor can also link to or monitor a name or a topic that does not
 * exist. A call to such a name fails at once, unless the test has set a reply with {@link #answer}, or has started a
 * {@linkplain #probe(String) probe} with the name.
 *
 * <p>The children that the actor spawns are real processes, and the assertions also count what the children do.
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
     * Starts a new simulated node, and starts the actor on the node.
     *
     * @throws SpawnException if the actor fails to start
     */
    public static TestActor spawn(ActorFactory factory) {
        return spawn(factory, SpawnOptions.defaults());
    }

    /**
     * Starts a new simulated node, and starts the actor with the given options, such as a name, arguments, an
     * environment or a log level.
     */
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

    /**
     * Starts a new simulated node, but does not start the actor yet. Set the parent, the rules and the probes that the
     * actor needs while it starts, and then call {@link #start()}.
     */
    public static TestActor of(ActorFactory factory) {
        return of(factory, ActorNode.builder("test"));
    }

    /**
     * Starts a new simulated node with the given settings, but does not start the actor yet. Call {@link #start()} when
     * the test is prepared.
     */
    public static TestActor of(ActorFactory factory, ActorNode.Builder node) {
        TestActor actor = new TestActor(factory);
        actor.launch(node);
        return actor;
    }

    /**
     * Makes the given probe the actor's parent. The probe must be on the same node. Call this method before
     * {@link #start()}.
     */
    public void setParent(TestProbe probe) {
        requireNotStarted();
        parent = requireNonNull(probe, "probe");
    }

    /**
     * Sets the sender that the actor sees. After this call, {@link #send}, {@code call} and {@link #sendExit} send from
     * the given probe. The probe must be on the same node. Pass null to have no sender.
     */
    public void setSender(@Nullable TestProbe probe) {
        sender = probe;
    }

    /** Starts the actor. Call this method if you have created the test actor with {@link #of}. */
    public void start() {
        start(SpawnOptions.defaults());
    }

    /**
     * Starts the actor with the given options. Call this method if you have created the test actor with {@link #of}.
     */
    public void start(SpawnOptions options) {
        requireNotStarted();
        ref = parent == null ? node().spawn(factory, options) : parent.run(ctx -> ctx.spawn(factory, options));
    }

    private void requireNotStarted() {
        if (ref != null) {
            throw new IllegalStateException("the actor has started already. Use TestActor.of, and then start().");
        }
    }

    /** Returns the actor's ref. The ref points to the pid of the actor's process, and not to a name. */
    public ActorRef ref() {
        if (ref == null) {
            throw new IllegalStateException("the actor has not started yet. Call start().");
        }
        return ref;
    }

    /**
     * Sends a message to the actor. When this method returns, the actor has handled the message, unless the handler is
     * waiting for something.
     *
     * @throws AssertionError if the message is refused. To test a refusal, send the message through {@link #ref()}
     */
    public void send(Object message) {
        ActorRef target = ref();
        Delivery delivery = sender == null ? target.send(message) : sender.send(target, message);
        if (!delivery.isAccepted()) {
            throw effectLog()
                    .failure("The actor did not take " + ValueFormatter.format(message) + ": " + delivery + ".");
        }
    }

    /**
     * Calls the actor and returns the reply. If the call fails, this method throws the exception that any caller would
     * get.
     */
    @SuppressWarnings({"unchecked", "NullAway"}) // the request's type says what the reply is
    public <R extends @Nullable Object> R call(Request<R> request) {
        return (R) call(request, Object.class);
    }

    /**
     * Calls the actor with a request that does not implement {@link Request}, and returns the reply. If the call fails,
     * this method throws the exception that any caller would get.
     */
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

    /**
     * Sends an exit signal to the actor. The actor ends, or gets an {@link Exit} message if it traps exits. If you have
     * called {@link #setSender}, the signal comes from the sender that you have set.
     */
    public void sendExit(ExitStatus status) {
        ActorRef target = ref();
        if (sender == null) {
            node().exit(target, status);
        } else {
            sender.perform(ctx -> ctx.node().exit(target, status));
        }
    }

    /** Sends a {@link CronTick} with the given job name and the current virtual time to the actor. */
    public void sendTick(String job) {
        send(new CronTick(job, ZonedDateTime.now(clock())));
    }

    /** Returns the entries with which the actor describes its state in {@link Actor#onInspect}. */
    public Map<String, String> inspect() {
        return node().inspect(ref());
    }

    /** Asserts that the actor has ended, for any reason. The value of the result is the exit status. */
    public Found<ExitStatus> shouldHaveStopped() {
        return assertSome(EffectKind.STOP, itself());
    }

    /** Asserts that the actor has not ended. */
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
