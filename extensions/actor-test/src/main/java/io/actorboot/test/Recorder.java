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
import io.actorboot.test.internal.Stage;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** Writes down what the processes do, and applies the test's rules to it. */
final class Recorder implements Tap {
    /** The outcome of a rule that leaves a call unanswered. */
    static final Object SILENCE = new Object();

    final Journal journal = new Journal();
    final List<Rule> rules = new CopyOnWriteArrayList<>();
    final Parties parties;
    /** For a node that is given no log level. Set before it starts. */
    @Nullable
    LogLevel defaultLevel;

    private final Stage stage;
    private final Cast cast;

    private final boolean lenient;
    private final Set<Throwable> refusedSpawns = Collections.newSetFromMap(new ConcurrentHashMap<>());

    /** If it is lenient, names and topics that nobody has are taken to be the rest of the application. */
    Recorder(Stage stage, Cast cast, boolean lenient) {
        this.stage = stage;
        this.cast = cast;
        this.parties = new Parties(stage);
        this.lenient = lenient;
    }

    @Override
    public void starting(ActorNode node) {
        if (defaultLevel != null && node.logs().level().isEmpty()) {
            node.logs().setLevel(defaultLevel);
        }
        node.logs().addSink("actor-test", line -> logged(line, node), SinkOptions.defaults());
        node.onDeadLetter(letter -> buried(letter, node));
    }

    private void logged(LogEntry line, ActorNode node) {
        Participant from = line.origin().map(origin -> parties.at(origin, node)).orElse(Parties.NODE);
        journal.add(new Entry(EffectKind.LOG, from, null, line, stage.now(), false, ""));
    }

    private void buried(DeadLetter letter, ActorNode node) {
        Participant from =
                letter.sender().map(sender -> parties.at(sender, node)).orElse(Parties.TEST);
        Object message = letter.message() == null ? null : Invocation.shown(letter.message());
        Participant to = parties.at(letter.target(), node);
        journal.add(new Entry(
                EffectKind.DEAD_LETTER,
                from,
                to,
                message,
                stage.now(),
                false,
                letter.reason().name()));
    }

    private Entry entry(EffectKind kind, Participant actor, @Nullable Participant target, @Nullable Object value) {
        Participant from = parties.actor(actor);
        // What reaches a probe from the test's thread was sent by a bean that the test has called.
        boolean toProbe =
                (kind == EffectKind.SEND || kind == EffectKind.CALL) && target != null && cast.isProbe(target);
        boolean byTest = kind != EffectKind.STOP && (cast.isProbe(from) || (from == Parties.TEST && !toProbe));
        return new Entry(kind, from, target == null ? null : parties.target(target), value, stage.now(), byTest, "");
    }

    private @Nullable Rule ruleFor(Rule.Trigger trigger, Entry attempt) {
        if (attempt.byTest()) {
            return null;
        }
        for (Rule rule : List.copyOf(rules).reversed()) {
            if (rule.trigger == trigger && rule.takes(attempt)) {
                return rule;
            }
        }
        return null;
    }

    @Override
    public @Nullable Delivery sending(Participant actor, Participant target, Object message) {
        Entry send = entry(EffectKind.SEND, actor, target, Invocation.shown(message));
        Rule rule = ruleFor(Rule.Trigger.SEND, send);
        Delivery injected = rule == null ? null : (Delivery) rule.outcome.apply(message);
        journal.add(injected == null ? send : send.withNote("injected: " + injected));
        return injected == null && lenient && target.isVacant() && !send.byTest() ? Delivery.ACCEPTED : injected;
    }

    @Override
    public boolean calling(Participant actor, Participant target, Object request, Reply reply) {
        if (request instanceof ProbeActor.Errand) {
            return false;
        }
        Entry call = entry(EffectKind.CALL, actor, target, Invocation.shown(request));
        Rule rule = ruleFor(Rule.Trigger.CALL, call);
        if (rule != null) {
            journal.add(call.withNote(answer(rule, Invocation.shown(request), reply)));
            return true;
        }
        boolean unanswerable = lenient && !call.byTest() && (target.isVacant() || cast.isExtra(target));
        journal.add(unanswerable ? call.withNote("nobody answers") : call);
        if (unanswerable) {
            reply.fail(new NoSuchActorException(
                    "call " + Text.of(call.value()) + " to " + target.label() + " failed: nobody answers it in this "
                            + "test. Give it a reply with answer(...), or put probe(name) under that name.",
                    null));
        }
        return unanswerable;
    }

    private static String answer(Rule rule, Object request, Reply reply) {
        try {
            Object value = rule.outcome.apply(request);
            if (value == SILENCE) {
                return "left unanswered";
            }
            reply.send(value);
            return "canned reply: " + Text.of(value);
        } catch (RuntimeException e) {
            reply.fail(e);
            return "injected: " + Text.of(e);
        }
    }

    @Override
    public void spawning(Participant parent, Participant child) {
        if (child.actorClass() != TestProbe.class) {
            refuseIfRuled(Rule.Trigger.SPAWN, parent, child);
        }
    }

    @Override
    public void registering(Participant actor, Participant what) {
        refuseIfRuled(Rule.Trigger.REGISTRATION, actor, what);
    }

    private void refuseIfRuled(Rule.Trigger trigger, Participant actor, Participant what) {
        Rule rule = ruleFor(trigger, entry(EffectKind.INJECTED_FAILURE, actor, what, null));
        if (rule != null) {
            RuntimeException failure = (RuntimeException) requireNonNull(rule.outcome.apply(what));
            journal.add(entry(EffectKind.INJECTED_FAILURE, actor, what, failure));
            if (trigger == Rule.Trigger.SPAWN) {
                refusedSpawns.add(failure);
            }
            throw failure;
        }
    }

    @Override
    public void registered(TopicPublisher publisher) {
        cast.registered(publisher);
    }

    @Override
    public void happened(Tap.Kind kind, Participant actor, @Nullable Participant target, @Nullable Object value) {
        if (kind == Tap.Kind.REPLY && value instanceof ProbeActor.Outcome) {
            return;
        }
        if (kind == Tap.Kind.SPAWN && target != null) {
            parties.actor(target);
            if (target.actorClass() == TestProbe.class) {
                return;
            }
        }

        Entry entry = entry(EffectKind.valueOf(kind.name()), actor, target, value);
        journal.add(entry);
        if (kind == Tap.Kind.CRASH && value instanceof Throwable thrown && refusedSpawns.contains(thrown)) {
            journal.claim(List.of(entry));
        }
        if (lenient && (kind == Tap.Kind.LINK || kind == Tap.Kind.MONITOR) && target != null && target.isVacant()) {
            cast.standIn(requireNonNull(target.handle()));
        }
    }
}
