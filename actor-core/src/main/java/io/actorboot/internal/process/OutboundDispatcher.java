package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.Formatting;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.Compression;
import io.actorboot.spi.transport.NodeRequest;
import io.actorboot.spi.transport.Packet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns mail for another node into a packet, or makes it a dead letter. */
final class OutboundDispatcher {

    private OutboundDispatcher() {}

    /** Like {@link MessageDelivery#deliver}. What cannot cross is a dead letter, and throws as well. */
    static Delivery post(RemoteRef target, Lane lane, Envelope envelope, @Nullable LocalProcess origin) {
        Object held = requireNonNull(envelope.message());
        if (RemoteSendSettings.confirms(origin)
                && !(held instanceof SystemMessage || held instanceof NodeRequest)
                && LocalProcess.on(Runner.current()) == origin) {
            ConfirmedMail mail = new ConfirmedMail(target, held);
            post(target, lane, Envelope.of(mail, envelope.sender(), null, envelope.context()), origin);
            return mail.receipt.await(target, "send " + Formatting.typeOf(held) + " to " + target + " failed: ");
        }
        NodeRuntime runtime = target.runtime();
        Session session = target.session();
        Delivery delivery;
        try {
            delivery = offer(session, target, lane, envelope, origin);
        } catch (BadMessageException e) {
            Failure why = Failure.badMessage(String.valueOf(e.getMessage()));
            String failed = "send " + SystemMessage.typeOf(envelope) + " to " + target + " failed: ";
            Undeliverable.bury(runtime, envelope, target.address(), DeadLetter.Reason.BAD_MESSAGE, why);
            throw why.explain().apply(failed);
        }
        if (delivery != Delivery.ACCEPTED) {
            Undeliverable.bury(runtime, envelope, target.address(), reasonOf(delivery), session.whyRefused(delivery));
        }
        return delivery;
    }

    static DeadLetter.Reason reasonOf(Delivery refusal) {
        return refusal == Delivery.MAILBOX_FULL ? DeadLetter.Reason.MAILBOX_FULL : DeadLetter.Reason.NO_CONNECTION;
    }

    /** Like {@link Ref#offer}. */
    static Delivery offer(
            Session session, RemoteRef target, Lane lane, Envelope envelope, @Nullable LocalProcess origin) {
        Object held = envelope.message();
        ActorRef to = target.isNode() ? null : session.mapped(target);
        Map<String, String> context = ContextPropagation.export(envelope.context());
        long order = target.isOrdered()
                ? Session.orderOf(origin)
                : session.runtime.time.random().nextLong(1L << 62);
        Compression compression = RemoteSendSettings.compressionOf(origin);
        if (held instanceof PendingCall call) {
            call.hasCrossed = true;
            long id = session.questions.add(call);
            Packet packet =
                    new Packet.Call(id, call.deadline, envelope.sender(), to, lane.priority(), context, call.payload());
            return session.send(packet, order, compression);
        }
        long receipt = held instanceof ConfirmedMail mail ? session.questions.add(mail.receipt) : 0;
        Packet packet = new Packet.Send(
                receipt,
                envelope.sender(),
                to,
                lane.priority(),
                held instanceof EventMessage,
                context,
                SystemMessage.payloadOf(held));
        Delivery delivery = session.send(packet, order, compression);
        if (delivery == Delivery.ACCEPTED && held instanceof SystemMessage mail) {
            mail.handedOver();
        }
        return delivery;
    }
}
