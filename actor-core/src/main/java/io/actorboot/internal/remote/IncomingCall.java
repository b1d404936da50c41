package io.actorboot.internal.remote;

import static java.util.Objects.requireNonNullElseGet;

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
import io.actorboot.spi.CountedRequest;
import io.actorboot.spi.TimeSource;
import io.actorboot.spi.transport.Packet;
import io.actorboot.spi.transport.ShapedReply;
import io.actorboot.spi.transport.StreamOffer;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A call whose caller is on another node. Its outcome goes back as a packet. */
public final class IncomingCall extends PendingCall {

    /** The caller's context, as it has come. It is set before the call is delivered. */
    Map<String, String> context = Map.of();

    /** Where the outcome goes. It is null if a node has been taken out of the way, and no other node is left. */
    private volatile @Nullable Caller destination;

    // These fields are guarded by this object's lock.
    private @Nullable PendingCall localCall;
    private boolean isFixed;

    /** Completes when the caller gives up. It is made when a handler first asks. */
    private @Nullable CompletableFuture<Boolean> cancelled;

    private IncomingCall(Session session, long id, Ref target, Object request, long deadline) {
        super(target, request, Object.class, null, null, deadline);
        this.destination = new Caller(session, id);
    }

    static IncomingCall begin(Session session, long id, Ref target, Object request, long deadline) {
        IncomingCall call = new IncomingCall(session, id, target, request, deadline);
        TimeSource time = session.runtime.time;
        if (request instanceof CountedRequest counted) {
            counted.arrived();
            call.whenDone(() -> counted.callEnded(time.nanoTime() - deadline >= 0));
        }
        call.expireWith(time.schedule(Math.max(0, deadline - time.nanoTime()), call::timeOut));
        return call;
    }

    @Override
    public boolean isAwaited() {
        Caller current = destination;
        return super.isAwaited() && (current == null || !current.session.isLost());
    }

    /** Sends the outcome to another node than the call came from. Returns false if it is too late for that. */
    boolean answerTo(Caller other) {
        return redirect(other, null);
    }

    /** Like {@link #answerTo(Caller)}, for a call that has come back to the node of its caller. */
    boolean answerTo(PendingCall original) {
        return redirect(null, original);
    }

    private boolean redirect(@Nullable Caller remote, @Nullable PendingCall local) {
        CompletableFuture<Boolean> watched;
        synchronized (this) {
            if (isFixed) {
                return false;
            }
            destination = remote;
            localCall = local;
            watched = cancelled;
        }
        if (watched != null) {
            watchDestination(watched);
        }
        return true;
    }

    @Override
    protected void watchCaller(Runnable givenUp) {
        CompletableFuture<Boolean> watched;
        boolean isFirst;
        synchronized (this) {
            isFirst = cancelled == null;
            watched = requireNonNullElseGet(cancelled, CompletableFuture::new);
            cancelled = watched;
        }
        var unused = watched.thenRun(givenUp);
        if (isFirst) {
            watchDestination(watched);
        }
    }

    private void watchDestination(CompletableFuture<Boolean> watched) {
        Caller remote;
        PendingCall local;
        synchronized (this) {
            remote = destination;
            local = localCall;
        }
        if (remote != null) {
            remote.session.cancelWatches.add(remote.id, this, () -> {
                if (destination == remote) { // a node that is out of the way may close
                    watched.complete(true);
                }
            });
        } else if (local != null) {
            local.whenCancelled(() -> watched.complete(true));
        }
    }

    /** A publisher stays on this node, and the caller gets an offer to subscribe to it. */
    @Override
    public void answer(@Nullable Object outcome, @Nullable Object shownAs, @Nullable Receipt receipt) {
        Caller remote = destination;
        boolean mayBeStream = !(payload() instanceof ShapedReply);
        super.answer(
                outcome != null && remote != null && mayBeStream
                        ? remote.session.table.streamOffers.replace(outcome, this)
                        : outcome,
                shownAs,
                receipt);
    }

    /** Returns the caller, which does not change afterwards. Returns null if that has been done, or it is this node. */
    synchronized @Nullable Caller beginRerouting() {
        Caller current = isFixed ? null : destination;
        isFixed |= current != null;
        return current;
    }

    synchronized boolean isBeingRerouted() {
        return isFixed;
    }

    /** Ends the call on this node without telling the caller, which gets the outcome from another node. */
    void dismiss() {
        destination = null;
        complete(null);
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
        Caller remote;
        PendingCall local;
        synchronized (this) {
            isFixed = true;
            remote = destination;
            local = localCall;
        }
        if (remote != null) {
            tell(remote.session, remote.id, outcome, receipt);
        } else if (local != null && outcome instanceof Failure failure) {
            local.fail(failure);
        } else if (local != null) {
            SessionTable.of(target.runtime()).streamOffers.answer(local, outcome, receipt);
        }
    }

    private void tell(Session session, long id, @Nullable Object outcome, @Nullable Receipt receipt) {
        LocalProcess answering = MessageDelivery.senderOn(Runner.current());
        if (outcome instanceof Failure failure) {
            session.sendFailure(id, failure, Session.orderOf(answering));
            return;
        }
        DeliveryResult result = sendReply(session, id, outcome, receipt, answering);
        Failure failure = result.cause();
        if (failure != null) {
            Address node = session.nodeRef().address();
            session.runtime.deadLetters.record(outcome, target, node, result, () -> ": " + failure.text());
            session.sendFailure(id, failure, Session.orderOf(answering));
            if (receipt != null) {
                receipt.report(result);
            }
        }
    }

    private DeliveryResult sendReply(
            Session session,
            long id,
            @Nullable Object value,
            @Nullable Receipt receipt,
            @Nullable LocalProcess answering) {
        if (value instanceof StreamOffer offer && !session.hasRevisionOne()) {
            session.table.streamOffers.withdraw(offer);
            return DeliveryResult.refused(session.lacksFeature("streamed replies"));
        }
        try {
            Object shaped = payload() instanceof ShapedReply request ? request.shape(value) : value;
            Packet packet = new Packet.Answer(id, session.requests.add(receipt), shaped);
            return session.send(packet, Session.orderOf(answering), RemoteSendSettings.compressionOf(answering));
        } catch (RuntimeException e) {
            String why = e instanceof BadMessageException ? e.getMessage() : Formatting.of(e);
            return DeliveryResult.refused(Failure.badMessage("its reply cannot be sent: " + why));
        }
    }

    /** The node that waits for the outcome, and the id under which it waits. */
    record Caller(Session session, long id) {}
}
