package io.actorboot.internal.process;

import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.support.Formatting;
import org.jspecify.annotations.Nullable;

/** A message of the runtime's own, which knows how it is handled. Anything else in an envelope goes to the actor. */
public abstract class SystemMessage {

    /** Handles it, in the receiver's turn. */
    public abstract void deliver(LocalProcess receiver, Envelope envelope) throws Exception;

    /** The message that the actor sees, if it sees one. */
    public @Nullable Object payload() {
        return null;
    }

    /** Returns what goes on to the next process when the actor forwards this message. */
    public @Nullable Object toForward() {
        return payload();
    }

    /** Whether it is a dead letter if it is not handled. If not, it only meant something to its first receiver. */
    public boolean isDeadLetterIfLost() {
        return false;
    }

    /** Whether it is for the actor's handlers. If not, it is the runtime's own, which no pause or step limit stops. */
    public boolean reachesActor(LocalProcess receiver) {
        return payload() != null;
    }

    /** Whether a {@link Router} may pass it to a child, as it does with the actor's ordinary messages. */
    public boolean isRoutable() {
        return false;
    }

    /** Called instead of {@link #deliver}. */
    public void lost(Failure why) {}

    /** Called instead of {@link #deliver} when its payload has left for another node, or a test has taken it. */
    public void handedOver() {}

    public static @Nullable Object payloadOf(@Nullable Object message) {
        return message instanceof SystemMessage mail ? mail.payload() : message;
    }

    static String typeOf(Envelope envelope) {
        return Formatting.typeOf(payloadOf(envelope.message()));
    }

    public static boolean isDeadLetterIfLost(Envelope envelope) {
        return !(envelope.message() instanceof SystemMessage mail) || mail.isDeadLetterIfLost();
    }

    public static boolean reachesActor(LocalProcess receiver, Envelope envelope) {
        return !(envelope.message() instanceof SystemMessage mail) || mail.reachesActor(receiver);
    }
}
