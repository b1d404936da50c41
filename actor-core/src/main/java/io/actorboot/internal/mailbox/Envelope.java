package io.actorboot.internal.mailbox;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.internal.support.VarHandles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** A message with its sender. It is also the node of the linked queue that holds it, which saves an allocation. */
public sealed class Envelope {

    private static final VarHandle NEXT = VarHandles.field(MethodHandles.lookup(), "next", Envelope.class);
    private static final long NOT_STAMPED = Long.MIN_VALUE;

    /**
     * The position in the queue: one more than the number of the previous envelope. It may wrap, because only
     * differences are used.
     */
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
     * @param addressedTo the name, alias or key that the message is sent to, or null for a pid
     */
    public Envelope(Object message, @Nullable ActorRef sender, @Nullable Address addressedTo) {
        this.message = message;
        this.sender = sender;
        this.addressedTo = addressedTo;
    }

    /** Returns a new envelope with the same contents, for another queue. */
    public Envelope copy() {
        return of(requireNonNull(message), sender, addressedTo, context());
    }

    /** Wraps a message with the context of its sender's thread. An envelope without a context has no field for it. */
    public static Envelope of(
            Object message, @Nullable ActorRef sender, @Nullable Address addressedTo, @Nullable Object context) {
        return context == null
                ? new Envelope(message, sender, addressedTo)
                : new WithContext(message, sender, addressedTo, context, NOT_STAMPED);
    }

    /** Returns a copy that records when the message was sent. */
    public final Envelope stamped(long now) {
        return new WithContext(requireNonNull(message), sender, addressedTo, context(), now);
    }

    /** Returns whether the envelope has neither a context nor a time stamp. */
    public final boolean isPlain() {
        return !(this instanceof WithContext);
    }

    public final boolean isStamped() {
        return sentAt() != NOT_STAMPED;
    }

    public final long sentAt() {
        return this instanceof WithContext withContext ? withContext.stamp : NOT_STAMPED;
    }

    public final @Nullable Object context() {
        return this instanceof WithContext withContext ? withContext.captured : null;
    }

    /** Returns the message, or null once the envelope has been cleared. */
    public @Nullable Object message() {
        return message;
    }

    public @Nullable ActorRef sender() {
        return sender;
    }

    public @Nullable Address addressedTo() {
        return addressedTo;
    }

    /**
     * Drops the contents. The envelope that was taken last stays as the head of its queue, and must keep nothing in
     * memory.
     */
    public void clear() {
        message = null;
        sender = null;
        addressedTo = null;
        if (this instanceof WithContext withContext) {
            withContext.captured = null;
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
                Object message, @Nullable ActorRef sender, @Nullable Address to, @Nullable Object context, long time) {
            super(message, sender, to);
            this.stamp = time;
            this.captured = context;
        }
    }
}
