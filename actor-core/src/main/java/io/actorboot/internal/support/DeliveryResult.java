package io.actorboot.internal.support;

import static java.util.Objects.requireNonNull;

import io.actorboot.DeadLetter.Reason;
import io.actorboot.Delivery;
import io.actorboot.spi.CallFailure;
import org.jspecify.annotations.Nullable;

/**
 * What became of an attempt to deliver a message. Mailboxes, routers, refs and connections all answer with this type,
 * and the factory methods here are the only place that maps it to the public types.
 *
 * <p>Code that refuses a message only returns the refusal. It does not make the dead letter, because it often holds a
 * lock, and dead-letter listeners are users' code. Whoever began the delivery passes the refusal to
 * {@code Undeliverable}. The constants are compared by identity.
 *
 * @param delivery what the sender of a one-way message is told, or null if the sender gets the cause as an exception
 * @param deadLetter the reason of the dead letter that is still to be made, or null if none is
 * @param cause what a caller is told, or null if the message was accepted or the target's ref must explain the refusal
 */
public record DeliveryResult(
        @Nullable Delivery delivery,
        @Nullable Reason deadLetter,
        @Nullable Failure cause) {

    public static final DeliveryResult ACCEPTED = new DeliveryResult(Delivery.ACCEPTED, null, null);

    /** The mailbox has reached its capacity. The target's fallback may still take the message. */
    public static final DeliveryResult FULL = new DeliveryResult(Delivery.MAILBOX_FULL, Reason.MAILBOX_FULL, null);

    /** The mailbox is closed, or there is none. A reserved name may still keep the message for its next process. */
    public static final DeliveryResult CLOSED = new DeliveryResult(Delivery.NO_SUCH_ACTOR, Reason.NO_SUCH_ACTOR, null);

    public static final DeliveryResult NODE_CLOSING =
            new DeliveryResult(Delivery.NODE_CLOSING, Reason.NODE_CLOSING, Failure.NODE_CLOSING);

    private static final Failure UNREACHABLE = Failure.of(CallFailure.NO_CONNECTION, "its node cannot be reached.");

    /** Returns the refusal that has this cause. */
    public static DeliveryResult refused(Failure cause) {
        return switch (cause.reason()) {
            case MAILBOX_FULL -> FULL.because(cause);
            case NO_SUCH_ACTOR -> cause == Failure.NODE_CLOSING ? NODE_CLOSING : CLOSED.because(cause);
            case NO_CONNECTION -> new DeliveryResult(Delivery.NO_CONNECTION, Reason.NO_CONNECTION, cause);
            case BAD_MESSAGE -> new DeliveryResult(null, Reason.BAD_MESSAGE, cause);
            case NOT_ALLOWED -> new DeliveryResult(null, Reason.NOT_ALLOWED, cause);
            case TIMEOUT -> new DeliveryResult(null, Reason.EXPIRED, cause);
            default -> new DeliveryResult(null, Reason.PROCESS_ENDED, cause);
        };
    }

    /** Returns the result for a message that was accepted, but whose process has ended before handling it. */
    public static DeliveryResult processEnded(Failure cause) {
        return new DeliveryResult(Delivery.NO_SUCH_ACTOR, Reason.PROCESS_ENDED, cause);
    }

    /** Returns the result that stands for the answer of another node or of a test. */
    public static DeliveryResult of(Delivery delivery) {
        return switch (delivery) {
            case ACCEPTED -> ACCEPTED;
            case MAILBOX_FULL -> FULL;
            case NO_SUCH_ACTOR -> CLOSED;
            case NODE_CLOSING -> NODE_CLOSING;
            case NO_CONNECTION, UNCONFIRMED -> new DeliveryResult(delivery, Reason.NO_CONNECTION, UNREACHABLE);
        };
    }

    public boolean isAccepted() {
        return this == ACCEPTED;
    }

    public DeliveryResult because(Failure why) {
        return new DeliveryResult(delivery, deadLetter, why);
    }

    /** Returns the same result, for a message whose dead letter has been made already, here or on another node. */
    public DeliveryResult alreadyReported() {
        return isAccepted() ? this : new DeliveryResult(delivery, null, cause);
    }

    /** Returns what the sender of a message is told, or throws if the message itself is at fault. */
    public Delivery toDelivery(@Nullable Object message, Object target) {
        if (delivery == null) {
            throw requireNonNull(cause)
                    .toException("send " + Formatting.typeOf(message) + " to " + target + " failed: ");
        }
        return delivery;
    }
}
