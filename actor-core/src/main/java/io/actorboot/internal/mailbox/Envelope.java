package io.actorboot.internal.mailbox;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.internal.support.VarHandles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** A message with its sender, and at the same time the node of the queue that holds it. */
public sealed class Envelope {

    private static final VarHandle NEXT = VarHandles.field(MethodHandles.lookup(), "next", Envelope.class);
    private static final long NOT_STAMPED = Long.MIN_VALUE;

    /** One more than that of the envelope before it. It may wrap: only differences are used. */
    int number;

    @SuppressWarnings("unused") // through NEXT
    private @Nullable Envelope next;

    private @Nullable Object message;
    private @Nullable ActorRef sender;
    private @Nullable Address addressedTo;

    Envelope() {}

    /**
     * Wraps a message.
     *
     * @param sender the sending process, if there is one
     * @param via the name or alias that it is sent to, or null for the pid
     */
    public Envelope(Object message, @Nullable ActorRef sender, @Nullable Address via) {
        this.message = message;
        this.sender = sender;
        this.addressedTo = via;
    }

    /** The same mail, for another queue. */
    public Envelope copy() {
        return of(requireNonNull(message), sender, addressedTo, context());
    }

    /** Wraps a message with something from its sender's thread. One with nothing is no larger for it. */
    public static Envelope of(
            Object message, @Nullable ActorRef sender, @Nullable Address via, @Nullable Object context) {
        return context == null
                ? new Envelope(message, sender, via)
                : new WithContext(message, sender, via, context, NOT_STAMPED);
    }

    /** The same mail, knowing when it was sent. */
    public final Envelope stamped(long now) {
        return new WithContext(requireNonNull(message), sender, addressedTo, context(), now);
    }

    /** Whether it has neither a context nor a stamp. */
    public final boolean isPlain() {
        return !(this instanceof WithContext);
    }

    public final boolean isStamped() {
        return sentAt() != NOT_STAMPED;
    }

    public final long sentAt() {
        return this instanceof WithContext carrying ? carrying.stamp : NOT_STAMPED;
    }

    public final @Nullable Object context() {
        return this instanceof WithContext carrying ? carrying.captured : null;
    }

    /** Null once it is cleared. */
    public @Nullable Object message() {
        return message;
    }

    public @Nullable ActorRef sender() {
        return sender;
    }

    public @Nullable Address addressedTo() {
        return addressedTo;
    }

    /** The last envelope that was taken stays behind as the queue's head, and must keep nothing alive. */
    public void clear() {
        message = null;
        sender = null;
        if (this instanceof WithContext carrying) {
            carrying.captured = null;
        }
    }

    @Nullable
    Envelope next() {
        return (Envelope) NEXT.getAcquire(this);
    }

    void link(@Nullable Envelope successor) {
        NEXT.setRelease(this, successor);
    }

    private static final class WithContext extends Envelope {

        private @Nullable Object captured;
        private final long stamp;

        WithContext(
                Object message, @Nullable ActorRef sender, @Nullable Address via, @Nullable Object context, long time) {
            super(message, sender, via);
            this.stamp = time;
            this.captured = context;
        }
    }
}
