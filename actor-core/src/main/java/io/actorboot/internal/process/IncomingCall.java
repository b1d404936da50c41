package io.actorboot.internal.process;

import io.actorboot.Address;
import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.Formatting;
import io.actorboot.remote.BadMessageException;
import io.actorboot.spi.TimeSource;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.ShapedReply;
import org.jspecify.annotations.Nullable;

/** A call whose caller is on another node. Its outcome goes back as a packet. */
final class IncomingCall extends PendingCall {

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

    /** What was sent is run although its caller is cut off, as a message would be. */
    @Override
    boolean isWorthRunning() {
        return super.isAwaited();
    }

    @Override
    void tellCaller(@Nullable Object outcome, @Nullable Receipt receipt) {
        LocalProcess answering = MessageDelivery.senderOn(Runner.current());
        if (outcome instanceof Failure failure) {
            session.sendFailure(id, failure, Session.orderOf(answering));
            return;
        }
        Failure failure = reply(outcome, receipt, answering);
        if (failure != null) {
            session.sendFailure(id, failure, Session.orderOf(answering));
            if (receipt != null) {
                receipt.refuse(failure);
            }
        }
    }

    /** Returns why the reply has not left, which is a dead letter then. */
    private @Nullable Failure reply(
            @Nullable Object value, @Nullable Receipt receipt, @Nullable LocalProcess answering) {
        Object shaped;
        try {
            shaped = payload() instanceof ShapedReply request ? request.shape(value) : value;
        } catch (RuntimeException e) {
            return bury(
                    value,
                    DeadLetter.Reason.BAD_MESSAGE,
                    Failure.badMessage("its reply cannot be sent: " + Formatting.of(e)));
        }
        try {
            Packet packet = new Packet.Answer(id, receipt == null ? 0 : session.questions.add(receipt), shaped);
            Delivery delivery =
                    session.send(packet, Session.orderOf(answering), RemoteSendSettings.compressionOf(answering));
            return delivery.isAccepted()
                    ? null
                    : bury(value, OutboundDispatcher.reasonOf(delivery), session.whyRefused(delivery));
        } catch (BadMessageException e) {
            return bury(
                    value,
                    DeadLetter.Reason.BAD_MESSAGE,
                    Failure.badMessage("its reply cannot be sent: " + e.getMessage()));
        }
    }

    private Failure bury(@Nullable Object reply, DeadLetter.Reason reason, Failure why) {
        Address caller = RemoteRef.ofNode(session.runtime, session.name()).address();
        session.runtime.deadLetters.record(reply, target, caller, reason, () -> ": " + why.text());
        return why;
    }
}
