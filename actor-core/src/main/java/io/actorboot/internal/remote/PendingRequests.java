package io.actorboot.internal.remote;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.PendingCall;
import io.actorboot.internal.process.Receipt;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.remote.Flag;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.transport.HandleToken;
import io.actorboot.spi.transport.Packet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The calls and receipts that wait for one node's answer. Each leaves when it is done, however that comes about. */
final class PendingRequests {

    private final Session session;
    private final AtomicLong ids = new AtomicLong();
    private final ConcurrentMap<Long, Object> open = new ConcurrentHashMap<>();

    PendingRequests(Session session) {
        this.session = session;
    }

    /** Even, except for a receipt's: a late reply is a dead letter, and a late receipt is not. */
    long nextId() {
        return 2 * ids.incrementAndGet();
    }

    /** For a call that is about to be sent. If the session is lost, that send is refused. */
    long add(PendingCall call) {
        return enter(call, call);
    }

    /** For a call that the other node may answer, though it has not been asked. It outlasts the connection. */
    HandleToken export(PendingCall call) {
        long nanosLeft = Math.max(0, call.deadline - session.runtime.time.nanoTime());
        return new HandleToken.ForReply(enter(call, new Lent(call)), nanosLeft);
    }

    private long enter(PendingCall call, Object entry) {
        Long id = nextId();
        open.put(id, entry);
        call.whenDone(() -> open.remove(id));
        return id;
    }

    /** Returns the id under which the other node is to answer the receipt, or 0 if there is no receipt. */
    long add(@Nullable Receipt receipt) {
        if (receipt == null) {
            return 0;
        }
        Long id = nextId() + 1;
        open.put(id, receipt);
        receipt.whenKnown(any -> open.remove(id));
        return id;
    }

    void answered(Packet.Answer answer) {
        Object entry = open.get(answer.id());
        Object value = answer.body();
        if (entry instanceof Receipt receipt) {
            receipt.report(DeliveryResult.of(value instanceof Delivery delivery ? delivery : Delivery.UNCONFIRMED));
        } else if (entry != null) {
            callOf(entry).answer(value, value, receiptFor(answer.receipt()));
        } else if (answer.id() % 2 == 0) {
            NodeRuntime runtime = session.runtime;
            runtime.deadLetters.record(value, null, runtime.outsider().address(), DeadLetter.Reason.LATE_REPLY);
            confirm(answer.receipt(), DeliveryResult.CLOSED);
        }
    }

    /** The call may itself have come from a third node, whose answer then decides. */
    private @Nullable Receipt receiptFor(long id) {
        if (id == 0) {
            return null;
        }
        Receipt receipt = Receipt.ofAcceptance(session.runtime, session.runtime.callTimeoutNanos);
        receipt.whenKnown(outcome -> confirm(id, outcome.result()));
        return receipt;
    }

    /** Gives the other node a receipt, if it has asked for one. */
    void confirm(long id, DeliveryResult result) {
        if (id != 0) {
            Delivery told = session.accepts(Flag.CONFIRMED_DELIVERY) ? result.delivery() : null;
            session.send(new Packet.Answer(id, 0, requireNonNullElse(told, Delivery.UNCONFIRMED)), 0, null);
        }
    }

    void failed(long id, Failure failure) {
        Object entry = open.get(id);
        if (entry instanceof Receipt receipt) {
            receipt.report(DeliveryResult.refused(failure));
        } else if (entry != null && failure.reason() == CallFailure.TIMEOUT) {
            callOf(entry).timeOut(); // only this node knows how long that was
        } else if (entry != null) {
            callOf(entry).fail(failure);
        }
    }

    void loseAll() {
        Failure why = session.whyLost();
        for (Object entry : open.values()) {
            if (entry instanceof Receipt receipt) {
                receipt.report(
                        DeliveryResult.of(session.hasConnected() ? Delivery.UNCONFIRMED : Delivery.NO_CONNECTION));
            } else if (entry instanceof PendingCall call) {
                if (!session.hasConnected()) {
                    session.runtime.deadLetters.record(
                            call.payload(), null, call.target.address(), DeadLetter.Reason.NO_CONNECTION);
                }
                call.fail(why);
            }
        }
    }

    private static PendingCall callOf(Object entry) {
        return entry instanceof Lent lent ? lent.call() : (PendingCall) entry;
    }

    private record Lent(PendingCall call) {}
}
