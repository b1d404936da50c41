package io.actorboot.internal.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.ContextPropagation;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.PendingCall;
import io.actorboot.internal.process.Receipt;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.SystemMessage;
import io.actorboot.internal.process.TrackedMessage;
import io.actorboot.internal.process.Undeliverable;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.topic.EventMessage;
import io.actorboot.remote.Compression;
import io.actorboot.spi.transport.NodeRequest;
import io.actorboot.spi.transport.Packet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns a message or a call for another node into a packet, and hands the packet to the session with that node. */
public final class OutboundDispatcher {

    private OutboundDispatcher() {}

    /** Like {@link Ref#admit}. If the sending process has asked for confirmed sends, it blocks until the other node answers. */
    static DeliveryResult admit(RemoteRef target, Lane lane, Envelope envelope, @Nullable LocalProcess origin) {
        Object message = requireNonNull(envelope.message());
        boolean confirms = RemoteSendSettings.confirms(origin)
                && !(message instanceof SystemMessage || message instanceof NodeRequest)
                && LocalProcess.runningOn(Runner.current()) == origin;
        if (!confirms) {
            return offer(target, lane, envelope, origin);
        }
        Receipt receipt = Receipt.ofAcceptance(target.runtime, target.timeoutNanos);
        Envelope tracked =
                Envelope.of(new TrackedMessage(message, receipt, true), envelope.sender(), null, envelope.context());
        DeliveryResult result = offer(target, lane, tracked, origin);
        if (!result.isAccepted()) {
            Undeliverable.deadLetter(target.runtime, tracked, target.address, result);
        }
        return receipt.await(target).alreadyReported();
    }

    /** Like {@link Ref#offer}. */
    public static DeliveryResult offer(RemoteRef target, Lane lane, Envelope envelope, @Nullable LocalProcess origin) {
        Session session = target.session();
        Object message = envelope.message();
        ActorRef to = target.isNode() ? null : session.mapped(target);
        Map<String, String> context = ContextPropagation.export(envelope.context());
        long order = target.isOrdered()
                ? Session.orderOf(origin)
                : session.runtime.time.random().nextLong(1L << 62);
        Compression compression = RemoteSendSettings.compressionOf(origin);
        if (message instanceof PendingCall call) {
            call.markLeftNode();
            long id = session.requests.add(call);
            Packet packet =
                    new Packet.Call(id, call.deadline, envelope.sender(), to, lane.priority(), context, call.payload());
            return session.trySend(packet, order, compression);
        }
        Receipt receipt = TrackedMessage.acceptanceReceiptOf(message);
        Packet packet = new Packet.Send(
                session.requests.add(receipt),
                envelope.sender(),
                to,
                lane.priority(),
                message instanceof EventMessage,
                context,
                SystemMessage.payloadOf(message));
        DeliveryResult result = session.trySend(packet, order, compression);
        if (result.isAccepted() && receipt == null && message instanceof SystemMessage system) {
            system.handedOver();
        }
        return result;
    }
}
