package io.actorboot.internal.remote;

import io.actorboot.Address;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.MessageDelivery;
import io.actorboot.internal.process.PendingCall;
import io.actorboot.internal.process.Receipt;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.support.Formatting;
import io.actorboot.remote.BadMessageException;
import io.actorboot.spi.TimeSource;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.ShapedReply;
import org.jspecify.annotations.Nullable;

/** A call whose caller is on another node. Its outcome goes back as a packet. */
public final class IncomingCall extends PendingCall {

    private final Session session;
    private final long id;

    private IncomingCall(Session session, long id, Ref target, Object request, long deadline) {
        super(target, request, Object.class, null, null, deadline);
        this.session = session;
        this.id = id;
    }

    static IncomingCall begin(Session session, long id, Ref target, Object request, long deadline) {
        IncomingCall call = new IncomingCall(session, id, target, request, deadline);
        TimeSource time = session.runtime.time;
        call.expireWith(time.schedule(Math.max(0, deadline - time.nanoTime()), call::timeOut));
        return call;
    }

    @Override
    public boolean isAwaited() {
        return super.isAwaited() && !session.isLost();
    }

    /** A call is run even if the connection to its caller is lost, as a one-way message would be. */
    @Override
    public boolean isWorthRunning() {
        return super.isAwaited();
    }

    @Override
    public boolean callerBlocks() {
        return false;
    }

    @Override
    public void tellCaller(@Nullable Object outcome, @Nullable Receipt receipt) {
        LocalProcess answering = MessageDelivery.senderOn(Runner.current());
        if (outcome instanceof Failure failure) {
            session.sendFailure(id, failure, Session.orderOf(answering));
            return;
        }
        DeliveryResult result = sendReply(outcome, receipt, answering);
        Failure failure = result.cause();
        if (failure != null) {
            Address caller = session.nodeRef().address();
            session.runtime.deadLetters.record(outcome, target, caller, result, () -> ": " + failure.text());
            session.sendFailure(id, failure, Session.orderOf(answering));
            if (receipt != null) {
                receipt.report(result);
            }
        }
    }

    private DeliveryResult sendReply(
            @Nullable Object value, @Nullable Receipt receipt, @Nullable LocalProcess answering) {
        try {
            Object shaped = payload() instanceof ShapedReply request ? request.shape(value) : value;
            Packet packet = new Packet.Answer(id, session.requests.add(receipt), shaped);
            return session.send(packet, Session.orderOf(answering), RemoteSendSettings.compressionOf(answering));
        } catch (RuntimeException e) {
            String why = e instanceof BadMessageException ? e.getMessage() : Formatting.of(e);
            return DeliveryResult.refused(Failure.badMessage("its reply cannot be sent: " + why));
        }
    }
}
