package io.actorboot.internal.process;

import io.actorboot.Watchable;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.spi.SendGate;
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
            Runnable commit) {
        return hold(actor, new SendGate.Effect(kind, target, message, commit, () -> {}));
    }

    public static boolean hold(@Nullable LocalProcess actor, SendGate.Effect effect) {
        SendGate gate = holdingGate(actor);
        if (gate != null) {
            gate.hold(effect);
        }
        return gate != null;
    }

    /** Offers the gate a one-way message. Every send comes here, so nothing is allocated outside a transaction. */
    static boolean holdSend(@Nullable LocalProcess sender, Ref target, Lane lane, Envelope envelope) {
        if (holdingGate(sender) == null) {
            return false;
        }
        Runnable commit = () -> MessageDelivery.deliver(target, lane, envelope, sender, Runner.current());
        return hold(sender, SendGate.Kind.SEND, target, SystemMessage.payloadOf(envelope.message()), commit);
    }

    /** What a log sink sends while it writes a line is not part of the handler's work, and so is never held. */
    private static @Nullable SendGate holdingGate(@Nullable LocalProcess actor) {
        SendGate gate = actor == null ? null : actor.kind.gate();
        return actor != null && gate != null && gate.isHolding() && !actor.runtime.sinks.isWriting() ? gate : null;
    }
}
