package io.actorboot;

/**
 * Thrown when the target's node cannot be reached, or when the connection to that node is lost. If the connection was
 * lost, the request may have taken effect.
 */
public final class NoConnectionException extends ActorException {

    /** Creates the exception with a message. */
    public NoConnectionException(String message) {
        super(message);
    }
}
