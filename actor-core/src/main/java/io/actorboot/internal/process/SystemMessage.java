package io.actorboot.internal.process;

import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.support.Formatting;
import org.jspecify.annotations.Nullable;

/** A message of the runtime's own, which knows how it is handled. Anything else in an envelope goes to the actor. */
abstract class SystemMessage {

    /** Handles it, in the receiver's turn. */
    abstract void deliver(LocalProcess receiver, Envelope envelope) throws Exception;

    /** The message that the actor sees, if it sees one. */
    @Nullable
    Object payload() {
        return null;
    }

    /** Whether it is a dead letter if it is not handled. If not, it only meant something to its first receiver. */
    boolean matters() {
        return false;
    }

    /** Whether it is for the actor's handlers. If not, it is the runtime's own, which no pause or step limit stops. */
    boolean reachesActor(LocalProcess receiver) {
        return payload() != null;
    }

    /** Whether a pool passes it to a worker. */
    boolean isWork() {
        return false;
    }

    /** Called instead of {@link #deliver}. */
    void lost(Failure why) {}

    /** Called instead of {@link #deliver} when its payload has left for another node, or a test has taken it. */
    void handedOver() {}

    static @Nullable Object payloadOf(@Nullable Object message) {
        return message instanceof SystemMessage mail ? mail.payload() : message;
    }

    static String typeOf(Envelope envelope) {
        return Formatting.typeOf(payloadOf(envelope.message()));
    }

    static boolean matters(Envelope envelope) {
        return !(envelope.message() instanceof SystemMessage mail) || mail.matters();
    }

    static boolean reachesActor(LocalProcess receiver, Envelope envelope) {
        return !(envelope.message() instanceof SystemMessage mail) || mail.reachesActor(receiver);
    }
}
