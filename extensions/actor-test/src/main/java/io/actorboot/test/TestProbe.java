package io.actorboot.test;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.Down;
import io.actorboot.Event;
import io.actorboot.Exit;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.Reply;
import io.actorboot.SpawnOptions;
import io.actorboot.UnhandledRequestException;
import io.actorboot.Watchable;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.testing.Participant;
import io.actorboot.test.internal.SimulationSequencer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A process that a test waits on, and acts through. It keeps what it gets in order, and each {@code expect} takes the
 * next. A failed expectation is an {@link AssertionError}. For one thread at a time.
 *
 * <p>On a simulated node a wait lets the actors run and virtual time pass. On any other node it takes real time.
 */
public final class TestProbe {
    /** Longer than any wait in the code that {@link #run} runs. */
    private static final Duration RUN_TIMEOUT = Duration.ofHours(1);

    private final ActorNode node;
    private final ActorRef ref;
    private final BlockingQueue<ProbeActor.Received> inbox;
    private final Supplier<String> transcript;

    private Duration timeout = Duration.ofSeconds(3);
    private ProbeActor.@Nullable Received last;

    private TestProbe(
            ActorNode node, ActorRef ref, BlockingQueue<ProbeActor.Received> inbox, Supplier<String> transcript) {
        this.node = node;
        this.ref = ref;
        this.inbox = inbox;
        this.transcript = transcript;
    }

    /** Starts a probe on any node. For a simulated one, {@link Simulation#probe()} tells more when it fails. */
    public static TestProbe on(ActorNode node) {
        return on(node, SpawnOptions.defaults());
    }

    /** Starts a probe with a name or other options. */
    public static TestProbe on(ActorNode node, SpawnOptions options) {
        return spawn(node, options, () -> "");
    }

    static TestProbe spawn(ActorNode node, SpawnOptions options, Supplier<String> transcript) {
        BlockingQueue<ProbeActor.Received> inbox = new LinkedBlockingQueue<>();
        ActorRef ref = node.spawn(() -> new ProbeActor("TestProbe", TestProbe.class, Set.of(), inbox), options);
        return new TestProbe(node, ref, inbox, transcript);
    }

    static TestProbe substitute(ActorNode node, ActorRef name, Supplier<String> transcript) {
        return new TestProbe(node, name, new LinkedBlockingQueue<>(), transcript);
    }

    Actor newActor(String component, Class<?> type, Set<String> topics) {
        return new ProbeActor(component, type, topics, inbox);
    }

    /** Returns the ref to give to the actors under test. */
    public ActorRef ref() {
        return ref;
    }

    /** Sets how long an expectation waits. The default is 3 seconds. */
    public void setTimeout(Duration timeout) {
        if (timeout.isNegative()) {
            throw new IllegalArgumentException("a time-out cannot be negative, but is " + timeout);
        }
        this.timeout = timeout;
    }

    /** Asserts that the next message or request is equal to this. A contract's method is an {@link Invocation}. */
    public void expect(Object message) {
        next(Match.what(requireNonNull(message, "message")));
    }

    /** Asserts that the next message or request is of this type, and returns it. */
    public <T> T expect(Class<T> type) {
        return expect(Match.type(type));
    }

    /** Asserts that the next message or request matches by its value, and returns it. */
    @SuppressWarnings("unchecked") // the match lets only a T through
    public <T> T expect(Match<T> match) {
        return (T) next(match);
    }

    /** Asserts that the next thing is an event whose payload is this {@linkplain Match what}, and returns it. */
    public Event expectEvent(Object payload) {
        Match<?> match = Match.what(payload);
        return expect(Match.type(Event.class)
                .and(
                        entry -> entry.value() instanceof Event event
                                && match.matches(entryOf(event.payload(), entry.from())),
                        " with a payload" + match.description()));
    }

    /**
     * Asserts that nothing is waiting, nor comes within the time. With zero, a simulated node still runs until idle.
     */
    public void expectNothing(Duration time) {
        if (NodeSpi.of(node).time() instanceof SimulationSequencer sequencer) {
            sequencer.runUntilIdle();
        }
        ProbeActor.Received received = take(time);
        if (received != null) {
            throw failure(
                    "no message within " + ValueFormatter.format(time),
                    "it got " + ValueFormatter.format(received.message()));
        }
    }

    private Object next(Match<?> match) {
        ProbeActor.Received received = take(timeout);
        if (received == null) {
            throw failure("a message" + match.description(), "none came within " + ValueFormatter.format(timeout));
        }
        last = received;
        if (!match.matches(entryOf(received.message(), Participants.of(received.sender(), node)))) {
            throw failure("a message" + match.description(), "it got " + ValueFormatter.format(received.message()));
        }
        return received.message();
    }

    private RecordedEffect entryOf(Object message, Participant sender) {
        return new RecordedEffect(
                EffectKind.SEND, sender, Participants.of(ref, node), message, Instant.EPOCH, false, "");
    }

    private ProbeActor.@Nullable Received take(Duration time) {
        long nanos = TimeUnit.NANOSECONDS.convert(time);
        if (NodeSpi.of(node).time() instanceof SimulationSequencer sequencer) {
            sequencer.await(() -> !inbox.isEmpty(), nanos);
            return inbox.poll();
        }
        try {
            return inbox.poll(nanos, TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new AssertionError("Interrupted while " + this + " waited", e);
        }
    }

    private AssertionError failure(String expected, String instead) {
        List<String> waiting = inbox.stream()
                .limit(10)
                .map(each -> ValueFormatter.format(each.message()))
                .toList();
        String behind = waiting.isEmpty() ? "" : " Behind it: " + String.join(", ", waiting) + ".";
        return new AssertionError(
                ("Expected " + expected + " at " + this + ", but " + instead + "." + behind + "\n" + transcript.get())
                        .strip());
    }

    /** Returns who sent what was expected last. */
    public ActorRef sender() {
        return last().sender();
    }

    /** Answers what was expected last: a call with its reply, and a message with a message to its sender. */
    public void reply(@Nullable Object value) {
        Reply reply = last().reply();
        if (reply == null) {
            send(sender(), requireNonNull(value, "a reply to a message that was sent cannot be null"));
        } else {
            reply.send(value);
            letOthersRun();
        }
    }

    /** Fails the call that was expected last. */
    public void fail(RuntimeException exception) {
        Reply reply = last().reply();
        if (reply == null) {
            throw new IllegalStateException(
                    ValueFormatter.format(last().message()) + " was sent, not called, and so cannot fail");
        }
        reply.fail(exception);
        letOthersRun();
    }

    private ProbeActor.Received last() {
        if (last == null) {
            throw new IllegalStateException(this + " has not taken a message yet. Call expect first.");
        }
        return last;
    }

    private void letOthersRun() {
        if (NodeSpi.of(node).time() instanceof SimulationSequencer sequencer) {
            sequencer.interleave();
        }
    }

    /** Sends a message with this probe as its sender. */
    public Delivery send(ActorRef target, Object message) {
        return run(ctx -> target.send(message));
    }

    /** Monitors a process or subscribes to a topic, so that its events and its {@link Down} can be expected. */
    public void monitor(Watchable target) {
        perform(ctx -> ctx.monitor(target, MessagePriority.NORMAL));
    }

    /** Ends the probe's process, so that those who watch it get their {@link Down} or {@link Exit}. */
    public void stop(ExitStatus status) {
        perform(ctx -> ctx.stop(status));
    }

    void perform(Consumer<ActorContext> code) {
        run(ctx -> {
            code.accept(ctx);
            return true;
        });
    }

    /** Runs code in the probe's process, and throws what it throws. */
    @SuppressWarnings("unchecked") // the value is the code's own
    <T> T run(Function<ActorContext, T> code) {
        ProbeActor.RunResult outcome;
        try {
            outcome = ref.withTimeout(RUN_TIMEOUT).call(new ProbeActor.RunCode(code::apply));
        } catch (UnhandledRequestException e) {
            throw new IllegalStateException(
                    this + " stands for a process for each key, so it can only expect and answer calls.", e);
        }
        if (outcome.failure() != null) {
            throw outcome.failure();
        }
        return (T) requireNonNull(outcome.value());
    }

    @Override
    public String toString() {
        return "the probe " + Participants.of(ref, node).label();
    }
}
