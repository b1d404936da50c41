package io.actorboot.internal.process;

import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.support.Formatting;
import org.jspecify.annotations.Nullable;

/**
 * A message that the runtime makes, and that knows how it is handled. Calls, timers, exit signals and events all travel
 * in this form, most of them around a payload that the actor sees. Any other object in an envelope goes straight to the
 * actor's {@code onMessage}.
 */
public abstract class SystemMessage {

    private final @Nullable Object payload;
    private final boolean isDeadLetterIfLost;
    private final boolean isRoutable;

    protected SystemMessage(Kind kind, @Nullable Object payload) {
        this.payload = payload;
        this.isDeadLetterIfLost = kind == Kind.DIRECT || kind == Kind.ORDINARY;
        this.isRoutable = kind == Kind.ORDINARY || kind == Kind.COPY;
    }

    /** Returns a notice that runs the handler in its receiver's turn. */
    public static SystemMessage notice(@Nullable Object payload, Handler handler) {
        return new SystemMessage(Kind.NOTICE, payload) {
            @Override
            protected void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
                handler.handle(receiver, envelope);
            }
        };
    }

    /** Handles this message, in the receiver's turn. */
    protected abstract void deliver(LocalProcess receiver, Envelope envelope) throws Exception;

    /** Returns the message that the actor sees, or null if it sees none. */
    public @Nullable Object payload() {
        return payload;
    }

    /** Returns what goes on to the next process when the actor forwards this message. */
    protected @Nullable Object toForward() {
        return payload();
    }

    boolean isDeadLetterIfLost() {
        return isDeadLetterIfLost;
    }

    /**
     * Returns whether this is for the actor's handlers. If it is not, neither a pause nor the limit on steps stops it.
     */
    protected boolean reachesActor(LocalProcess receiver) {
        return payload() != null;
    }

    /** Is called in place of {@link #deliver} if no handler will ever get this message. */
    protected void lost(Failure why) {}

    /** Is called in place of {@link #deliver} when the payload has left for another node, or a test has taken it. */
    public void handedOver() {}

    public static @Nullable Object payloadOf(@Nullable Object message) {
        return message instanceof SystemMessage system ? system.payload() : message;
    }

    public static String typeOf(Envelope envelope) {
        return Formatting.typeOf(payloadOf(envelope.message()));
    }

    public static boolean isDeadLetterIfLost(Envelope envelope) {
        return !(envelope.message() instanceof SystemMessage system) || system.isDeadLetterIfLost();
    }

    /** Returns whether a {@link Router} may pass the message to a child. */
    public static boolean isRoutable(Envelope envelope) {
        return !(envelope.message() instanceof SystemMessage system) || system.isRoutable;
    }

    /** Returns whether the envelope holds a message of the kind {@code COPY}. */
    public static boolean isCopy(Envelope envelope) {
        return envelope.message() instanceof SystemMessage system && system.isRoutable && !system.isDeadLetterIfLost;
    }

    public static boolean reachesActor(LocalProcess receiver, Envelope envelope) {
        return !(envelope.message() instanceof SystemMessage system) || system.reachesActor(receiver);
    }

    /** Who may handle a message, and what happens if nobody does. */
    protected enum Kind {
        /** It means something only to this receiver, and is dropped silently if the receiver ends. */
        NOTICE,
        /** Only this receiver handles it, and it is a dead letter if the receiver ends. */
        DIRECT,
        /** It is treated like a user's own message: a router may pass it on, and it is a dead letter if it is lost. */
        ORDINARY,
        /** A router may pass it on, but it stays on this node. Its sender keeps the original, so it is never lost. */
        COPY
    }

    /** The code that handles a notice. */
    public interface Handler {
        void handle(LocalProcess receiver, Envelope envelope) throws Exception;
    }
}
