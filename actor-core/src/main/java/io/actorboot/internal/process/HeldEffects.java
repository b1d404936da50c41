package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.Watchable;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.spi.HostedActor;
import io.actorboot.spi.SendGate;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The one place where a process's {@link SendGate} is asked. While a transaction is open, the gate takes each effect of
 * the process, and carries it out or drops it when the transaction ends. Each method returns true if the gate has taken
 * the effect. If it returns false, the caller carries the effect out at once.
 */
public final class HeldEffects {

    private HeldEffects() {}

    /** Offers the gate an effect that needs nothing undone if the transaction fails. */
    public static boolean hold(
            @Nullable LocalProcess actor,
            SendGate.Kind kind,
            Watchable target,
            @Nullable Object message,
            Consumer<@Nullable Object> commit) {
        return hold(actor, new SendGate.Effect(kind, target, message, commit, () -> {}));
    }

    public static boolean hold(@Nullable LocalProcess actor, SendGate.Effect effect) {
        SendGate gate = holdingGate(actor, effect.kind());
        if (gate != null) {
            gate.hold(effect);
        }
        return gate != null;
    }

    /** Offers a message for a group. It is held in any transaction, also in one of a thread outside the actors. */
    public static boolean holdForGroup(
            NodeRuntime runtime, @Nullable LocalProcess sender, SendGate.Effect publication) {
        if (gateOf(sender) != null) {
            return hold(sender, publication);
        }
        SendGate gate = runtime.groupGate;
        if (gate == null || !gate.isHolding(publication.kind()) || runtime.sinks.isWriting()) {
            return false;
        }
        gate.hold(publication);
        return true;
    }

    /** Offers the gate a one-way message. Every send comes here, so nothing is allocated outside a transaction. */
    static boolean holdSend(@Nullable LocalProcess sender, Ref target, Lane lane, Envelope envelope) {
        if (holdingGate(sender, SendGate.Kind.SEND) == null) {
            return false;
        }
        Consumer<@Nullable Object> commit = message -> MessageDelivery.deliver(
                target, lane, withPayload(envelope, requireNonNull(message)), sender, Runner.current());
        return hold(sender, SendGate.Kind.SEND, target, SystemMessage.payloadOf(envelope.message()), commit);
    }

    private static Envelope withPayload(Envelope envelope, Object payload) {
        if (payload == SystemMessage.payloadOf(envelope.message())) {
            return envelope;
        }
        Object message = envelope.message() instanceof TrackedMessage tracked ? tracked.withPayload(payload) : payload;
        return Envelope.of(message, envelope.sender(), envelope.addressedTo(), envelope.context());
    }

    /** What a log sink sends while it writes a line is not part of the handler's work, and so is never held. */
    private static @Nullable SendGate holdingGate(@Nullable LocalProcess actor, SendGate.Kind kind) {
        SendGate gate = gateOf(actor);
        return actor != null && gate != null && gate.isHolding(kind) && !actor.runtime.sinks.isWriting() ? gate : null;
    }

    /** Returns the process's gate, or null if it has none. */
    public static @Nullable SendGate gateOf(@Nullable LocalProcess process) {
        return process != null && process.kind.isHosted() && process.actor() instanceof HostedActor hosted
                ? hosted.gate()
                : null;
    }

    static boolean hasUnfinishedWork(LocalProcess process) {
        SendGate gate = gateOf(process);
        return gate != null && gate.hasUnfinishedWork();
    }
}
