package io.actorboot.test;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorNode;
import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.NoSuchActorException;
import io.actorboot.Reply;
import io.actorboot.TopicPublisher;
import io.actorboot.log.LogEntry;
import io.actorboot.log.LogLevel;
import io.actorboot.log.SinkOptions;
import io.actorboot.spi.testing.Participant;
import io.actorboot.spi.testing.Tap;
import io.actorboot.test.internal.SimulationSequencer;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** Records what the processes of a simulated node do, and applies the test's canned answers and injected failures. */
final class Recorder implements Tap {
    /** The outcome of a rule that leaves a call unanswered. */
    static final Object NO_ANSWER = new Object();

    final EffectLog effectLog = new EffectLog();
    final List<Rule> rules = new CopyOnWriteArrayList<>();
    final Participants participants;
    /** The log level for a node that has no level configured. It must be set before the node starts. */
    @Nullable
    LogLevel defaultLevel;

    private final SimulationSequencer sequencer;
    private final TestDoubles doubles;

    private final boolean lenient;
    private final Set<Throwable> refusedSpawns = Collections.newSetFromMap(new ConcurrentHashMap<>());

    /**
     * If {@code lenient} is true, a name or a topic that does not exist is assumed to belong to the rest of the
     * application.
     */
    Recorder(SimulationSequencer sequencer, TestDoubles doubles, boolean lenient) {
        this.sequencer = sequencer;
        this.doubles = doubles;
        this.participants = new Participants(sequencer);
        this.lenient = lenient;
    }

    @Override
    public void starting(ActorNode node) {
        if (defaultLevel != null && node.logs().level().isEmpty()) {
            node.logs().setLevel(defaultLevel);
        }
        node.logs().addSink("actor-test", line -> recordLog(line, node), SinkOptions.defaults());
        node.onDeadLetter(letter -> recordDeadLetter(letter, node));
    }

    private void recordLog(LogEntry line, ActorNode node) {
        Participant from =
                line.origin().map(origin -> participants.at(origin, node)).orElse(Participants.NODE);
        effectLog.add(new RecordedEffect(EffectKind.LOG, from, null, line, sequencer.now(), false, ""));
    }

    private void recordDeadLetter(DeadLetter letter, ActorNode node) {
        Participant from =
                letter.sender().map(sender -> participants.at(sender, node)).orElse(Participants.TEST);
        Object message = letter.message() == null ? null : Invocation.forTest(letter.message());
        Participant to = participants.at(letter.target(), node);
        effectLog.add(new RecordedEffect(
                EffectKind.DEAD_LETTER,
                from,
                to,
                message,
                sequencer.now(),
                false,
                letter.reason().name()));
    }

    private RecordedEffect entry(
            EffectKind kind, Participant actor, @Nullable Participant target, @Nullable Object value) {
        Participant from = participants.actor(actor);
        // A message that reaches a probe from the test's thread was sent by a bean that the test has called.
        boolean toProbe =
                (kind == EffectKind.SEND || kind == EffectKind.CALL) && target != null && doubles.isProbe(target);
        boolean byTest = kind != EffectKind.STOP && (doubles.isProbe(from) || (from == Participants.TEST && !toProbe));
        return new RecordedEffect(
                kind, from, target == null ? null : participants.target(target), value, sequencer.now(), byTest, "");
    }

    private @Nullable Rule ruleFor(Rule.Trigger trigger, RecordedEffect attempt) {
        if (attempt.byTest()) {
            return null;
        }
        for (Rule rule : List.copyOf(rules).reversed()) {
            if (rule.trigger == trigger && rule.tryApply(attempt)) {
                return rule;
            }
        }
        return null;
    }

    @Override
    public @Nullable Delivery sending(Participant actor, Participant target, Object message) {
        RecordedEffect send = entry(EffectKind.SEND, actor, target, Invocation.forTest(message));
        Rule rule = ruleFor(Rule.Trigger.SEND, send);
        Delivery injected = rule == null ? null : (Delivery) rule.outcome.apply(message);
        effectLog.add(injected == null ? send : send.withNote("injected: " + injected));
        return injected == null && lenient && target.isVacant() && !send.byTest() ? Delivery.ACCEPTED : injected;
    }

    @Override
    public boolean calling(Participant actor, Participant target, Object request, Reply reply) {
        if (request instanceof ProbeActor.RunCode) {
            return false;
        }
        RecordedEffect call = entry(EffectKind.CALL, actor, target, Invocation.forTest(request));
        Rule rule = ruleFor(Rule.Trigger.CALL, call);
        if (rule != null) {
            effectLog.add(call.withNote(answer(rule, Invocation.forTest(request), reply)));
            return true;
        }
        boolean unanswerable = lenient && !call.byTest() && (target.isVacant() || doubles.isPlaceholder(target));
        effectLog.add(unanswerable ? call.withNote("nobody answers") : call);
        if (unanswerable) {
            reply.fail(new NoSuchActorException(
                    "call " + ValueFormatter.format(call.value()) + " to " + target.label()
                            + " failed: nobody answers it in this "
                            + "test. Give it a reply with answer(...), or put probe(name) under that name.",
                    null));
        }
        return unanswerable;
    }

    private static String answer(Rule rule, Object request, Reply reply) {
        try {
            Object value = rule.outcome.apply(request);
            if (value == NO_ANSWER) {
                return "left unanswered";
            }
            reply.send(value);
            return "canned reply: " + ValueFormatter.format(value);
        } catch (RuntimeException e) {
            reply.fail(e);
            return "injected: " + ValueFormatter.format(e);
        }
    }

    @Override
    public void spawning(Participant parent, Participant child) {
        if (child.actorClass() != TestProbe.class) {
            applyFailureRule(Rule.Trigger.SPAWN, parent, child);
        }
    }

    @Override
    public void registering(Participant actor, Participant what) {
        applyFailureRule(Rule.Trigger.REGISTRATION, actor, what);
    }

    private void applyFailureRule(Rule.Trigger trigger, Participant actor, Participant what) {
        Rule rule = ruleFor(trigger, entry(EffectKind.INJECTED_FAILURE, actor, what, null));
        if (rule != null) {
            RuntimeException failure = (RuntimeException) requireNonNull(rule.outcome.apply(what));
            effectLog.add(entry(EffectKind.INJECTED_FAILURE, actor, what, failure));
            if (trigger == Rule.Trigger.SPAWN) {
                refusedSpawns.add(failure);
            }
            throw failure;
        }
    }

    @Override
    public void registered(TopicPublisher publisher) {
        doubles.registered(publisher);
    }

    @Override
    public void happened(Tap.Kind kind, Participant actor, @Nullable Participant target, @Nullable Object value) {
        if (kind == Tap.Kind.REPLY && value instanceof ProbeActor.RunResult) {
            return;
        }
        if (kind == Tap.Kind.SPAWN && target != null) {
            participants.actor(target);
            if (target.actorClass() == TestProbe.class) {
                return;
            }
        }

        RecordedEffect entry = entry(EffectKind.valueOf(kind.name()), actor, target, value);
        effectLog.add(entry);
        if (kind == Tap.Kind.CRASH && value instanceof Throwable thrown && refusedSpawns.contains(thrown)) {
            effectLog.markExpected(List.of(entry));
        }
        if (lenient && (kind == Tap.Kind.LINK || kind == Tap.Kind.MONITOR) && target != null && target.isVacant()) {
            doubles.ensureExists(requireNonNull(target.handle()));
        }
    }
}
