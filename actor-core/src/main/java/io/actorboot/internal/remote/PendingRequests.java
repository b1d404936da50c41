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

/**
 * The calls and receipts that wait for an answer from one other node.
 *
 * <p>Before a call or a confirmed send leaves, it is entered here under a new id, which travels in the packet. The
 * answer carries the same id. An entry removes itself when its call or receipt is done, whether that comes from an
 * answer, a time-out or the loss of the session, so nothing has to sweep the table.
 *
 * <p>An answer may come after its entry is gone. A late reply is a dead letter, but a late confirmation is not. To tell
 * the two apart, the id of a receipt is odd, and every other id is even.
 */
final class PendingRequests {

    private final Session session;
    private final AtomicLong ids = new AtomicLong();
    private final ConcurrentMap<Long, Object> pending = new ConcurrentHashMap<>();

    PendingRequests(Session session) {
        this.session = session;
    }

    /** Returns a new even id. */
    long nextId() {
        return 2 * ids.incrementAndGet();
    }

    int size() {
        return pending.size();
    }

    /** Enters a call that another node will answer without having been sent it. */
    long add(PendingCall call) {
        return enter(call, call);
    }

    /** Enters a call that is about to be sent, until {@link #sent}. If the session is lost, that send is refused. */
    long addUnsent(PendingCall call) {
        long id = nextId();
        pending.put(id, call);
        return id;
    }

    /** A refused call may be offered again and again, so it must leave nothing behind. */
    void sent(long id, PendingCall call, boolean isAccepted) {
        if (isAccepted) {
            call.whenDone(() -> pending.remove(id));
        } else {
            pending.remove(id);
        }
    }

    /**
     * Enters a call whose {@code Reply} is being sent to the other node, so that a process on that node can answer it.
     * Such a call does not fail when the connection is lost.
     */
    HandleToken export(PendingCall call) {
        long nanosLeft = Math.max(0, call.deadline - session.runtime.time.nanoTime());
        return new HandleToken.ForReply(enter(call, new ExportedCall(call)), nanosLeft);
    }

    private long enter(PendingCall call, Object entry) {
        Long id = nextId();
        pending.put(id, entry);
        call.whenDone(() -> pending.remove(id));
        return id;
    }

    @Nullable
    PendingCall find(long id) {
        return pending.get(id) instanceof PendingCall call ? call : null;
    }

    /** Like {@link #find}, but also finds a call that another node may answer. */
    @Nullable
    PendingCall findAny(long id) {
        Object entry = pending.get(id);
        return entry == null || entry instanceof Receipt ? null : callOf(entry);
    }

    /** Lets the call outlast the connection, because another node can answer it too. */
    void keepIfLost(long id) {
        pending.computeIfPresent(
                id, (same, entry) -> entry instanceof PendingCall call ? new ExportedCall(call) : entry);
    }

    boolean awaitsAnswer() {
        return pending.values().stream().anyMatch(entry -> !(entry instanceof ExportedCall));
    }

    /** Returns the id under which the other node is to answer the receipt, or 0 if there is no receipt. */
    long add(@Nullable Receipt receipt) {
        if (receipt == null) {
            return 0;
        }
        Long id = nextId() + 1;
        pending.put(id, receipt);
        receipt.whenKnown(any -> pending.remove(id));
        return id;
    }

    void answered(Packet.Answer answer) {
        Object entry = pending.get(answer.id());
        Object value = answer.body();
        if (entry instanceof Receipt receipt) {
            receipt.report(DeliveryResult.of(value instanceof Delivery delivery ? delivery : Delivery.UNCONFIRMED));
        } else if (entry != null) {
            session.table.streamOffers.answer(callOf(entry), value, receiptFor(answer.receipt()));
        } else if (answer.id() % 2 == 0) {
            NodeRuntime runtime = session.runtime;
            runtime.deadLetters.record(value, null, runtime.externalSender().address(), DeadLetter.Reason.LATE_REPLY);
            confirm(answer.receipt(), DeliveryResult.CLOSED);
        }
    }

    /** Returns a receipt for a confirmed reply. If the call came from a third node, that node's answer decides. */
    private @Nullable Receipt receiptFor(long id) {
        if (id == 0) {
            return null;
        }
        Receipt receipt = Receipt.ofAcceptance(session.runtime, session.runtime.callTimeoutNanos);
        receipt.whenKnown(outcome -> confirm(id, outcome.result()));
        return receipt;
    }

    /** Tells the other node what became of its message or reply, if it has asked for a confirmation. */
    void confirm(long id, DeliveryResult result) {
        if (id != 0) {
            Delivery told = session.accepts(Flag.CONFIRMED_DELIVERY) ? result.delivery() : null;
            session.send(new Packet.Answer(id, 0, requireNonNullElse(told, Delivery.UNCONFIRMED)), 0, null);
        }
    }

    void failed(long id, Failure failure) {
        Object entry = pending.get(id);
        if (entry instanceof Receipt receipt) {
            receipt.report(DeliveryResult.refused(failure));
        } else if (entry != null && failure.reason() == CallFailure.TIMEOUT) {
            // Only this node knows how long the time-out was.
            callOf(entry).timeOut();
        } else if (entry != null) {
            callOf(entry).fail(failure);
        }
    }

    void loseAll() {
        Failure why = session.whyLost();
        for (Object entry : pending.values()) {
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
        return entry instanceof ExportedCall exported ? exported.call() : (PendingCall) entry;
    }

    private record ExportedCall(PendingCall call) {}
}
