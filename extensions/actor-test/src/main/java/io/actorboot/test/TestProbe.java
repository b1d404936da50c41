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
 * A process that a test uses in place of a real actor. The test can check which messages the probe receives, answer
 * them, and send messages from the probe.
 *
 * <p>The probe keeps the messages that it receives in order. Each {@code expect} method takes the next message, and
 * waits if no message has arrived yet. If the expectation fails, the method throws an {@link AssertionError}.
 *
 * <p>On a simulated node, the actors run and virtual time passes while the probe waits. On any other node, the probe
 * waits in real time. Use a probe from only one thread at a time.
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

    /**
     * Starts a probe on any node. On a simulated node, prefer {@link Simulation#probe()}. If an expectation fails on a
     * probe from that method, the error also lists what has happened on the node.
     */
    public static TestProbe on(ActorNode node) {
        return on(node, SpawnOptions.defaults());
    }

    /** Starts a probe on any node, with a name or other options. */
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

    /** Returns the probe's ref. Give this ref to the actors under test. */
    public ActorRef ref() {
        return ref;
    }

    /** Sets how long the {@code expect} methods wait for a message. The default is 3 seconds. */
    public void setTimeout(Duration timeout) {
        if (timeout.isNegative()) {
            throw new IllegalArgumentException("a time-out cannot be negative, but is " + timeout);
        }
        this.timeout = timeout;
    }

    /**
     * Takes the next message or request, and asserts that it equals the given value. To expect a method of a contract,
     * pass an {@link Invocation}.
     */
    public void expect(Object message) {
        next(Match.what(requireNonNull(message, "message")));
    }

    /** Takes the next message or request, asserts that it has the given type, and returns it. */
    public <T> T expect(Class<T> type) {
        return expect(Match.type(type));
    }

    /** Takes the next message or request, asserts that it matches, and returns it. */
    @SuppressWarnings("unchecked") // the match lets only a T through
    public <T> T expect(Match<T> match) {
        return (T) next(match);
    }

    /**
     * Takes the next message, asserts that it is an event with a matching payload, and returns the event.
     *
     * @param payload a value that the payload must equal, the payload's class, or a {@link Match}
     */
    public Event expectEvent(Object payload) {
        Match<?> match = Match.what(payload);
        return expect(Match.type(Event.class)
                .and(
                        entry -> entry.value() instanceof Event event
                                && match.matches(entryOf(event.payload(), entry.from())),
                        " with a payload" + match.description()));
    }

    /**
     * Asserts that the probe has no waiting message, and that no message arrives within the given time. On a simulated
     * node, the actors first run until they are idle, even if the time is zero.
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

    /** Returns the sender of the message or request that the last {@code expect} has taken. */
    public ActorRef sender() {
        return last().sender();
    }

    /**
     * Answers the message or request that the last {@code expect} has taken. For a call, the value is the reply. For a
     * one-way message, the value is sent to the message's sender.
     */
    public void reply(@Nullable Object value) {
        Reply reply = last().reply();
        if (reply == null) {
            send(sender(), requireNonNull(value, "a reply to a message that was sent cannot be null"));
        } else {
            reply.send(value);
            letOthersRun();
        }
    }

    /** Fails the call that the last {@code expect} has taken. The caller gets the given exception. */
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

    /**
     * Makes the probe monitor a process or subscribe to a topic. You can then expect the topic's events, and the
     * {@link Down} message that arrives when the target ends.
     */
    public void monitor(Watchable target) {
        perform(ctx -> ctx.monitor(target, MessagePriority.NORMAL));
    }

    /**
     * Ends the probe's process with the given status. The processes that monitor the probe get a {@link Down}. The
     * processes that are linked to the probe get an exit signal, which arrives as an {@link Exit} if they trap exits.
     */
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
