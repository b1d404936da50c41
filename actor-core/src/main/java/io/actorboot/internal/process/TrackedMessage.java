package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.Delivery;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.support.Formatting;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A one-way message that reports what becomes of it to its sender's {@link Receipt}. */
public final class TrackedMessage extends SystemMessage {

    private final Receipt receipt;
    private final boolean isDeadLetterIfLost;

    public TrackedMessage(Object message, Receipt receipt, boolean isDeadLetterIfLost) {
        super(Kind.ORDINARY, requireNonNull(message, "message"));
        this.receipt = receipt;
        this.isDeadLetterIfLost = isDeadLetterIfLost;
    }

    /** Returns an envelope like the given one, whose message reports to the receipt. */
    public static Envelope around(Envelope envelope, Receipt receipt) {
        TrackedMessage tracked = new TrackedMessage(requireNonNull(envelope.message()), receipt, true);
        return Envelope.of(tracked, envelope.sender(), envelope.addressedTo(), envelope.context());
    }

    TrackedMessage withPayload(Object message) {
        return new TrackedMessage(message, receipt, isDeadLetterIfLost);
    }

    /** Sends a message whose future completes with the answer of the target's mailbox, which may be on another node. */
    static CompletableFuture<Delivery> sendConfirmed(Ref target, Object message) {
        requireNonNull(message, "message");
        Receipt receipt = Receipt.ofAcceptance(target.runtime(), target.timeoutNanos());
        target.send(new TrackedMessage(message, receipt, true));
        return receipt.toFuture(target.runtime(), () -> "send failed: ");
    }

    /** Sends a message from outside every process. The future completes when the handler has returned. */
    public static CompletableFuture<?> sendUntilHandled(Ref target, Object message) {
        if (!target.onThisNode()) {
            // Another node reports only the answer of its mailbox. The executor makes sure that no process is the
            // sender.
            return CompletableFuture.completedFuture(message)
                    .thenComposeAsync(target::sendConfirmed, target.runtime()::execute)
                    .thenAccept(Delivery::orThrow);
        }
        Receipt receipt = Receipt.ofHandling();
        Envelope envelope = new Envelope(new TrackedMessage(message, receipt, true), null, target.namedAddress());
        MessageDelivery.deliver(target, target.laneFor(null), envelope, null, null);
        return receipt.toFuture(
                target.runtime(), () -> "send " + Formatting.typeOf(message) + " to " + target + " failed: ");
    }

    /**
     * Returns the receipt of a message whose sender waits for the answer of a mailbox, and null for any other message.
     */
    public static @Nullable Receipt acceptanceReceiptOf(@Nullable Object message) {
        return message instanceof TrackedMessage tracked && !tracked.receipt.waitsForHandler ? tracked.receipt : null;
    }

    @Override
    protected void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
        Throwable thrown = null;
        try {
            Dispatch.message(receiver, envelope, requireNonNull(payload()));
        } catch (Exception | Error e) {
            thrown = e;
            throw e;
        } finally {
            DeliveryResult result =
                    receiver.turn().unhandled ? DeliveryResult.refused(Failure.UNHANDLED) : DeliveryResult.ACCEPTED;
            receipt.report(new Receipt.Outcome(result, receiver.self, thrown));
        }
    }

    @Override
    protected void lost(Failure why) {
        receipt.report(DeliveryResult.refused(why));
    }

    @Override
    public void handedOver() {
        receipt.report(DeliveryResult.ACCEPTED);
    }

    @Override
    public boolean isDeadLetterIfLost() {
        return isDeadLetterIfLost;
    }
}
