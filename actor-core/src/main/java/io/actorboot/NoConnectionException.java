package io.actorboot;

/** The target's node cannot be reached, or the connection was lost. In that case the request may have taken effect. */
public final class NoConnectionException extends ActorException {

    /** Makes one with a message. */
    public NoConnectionException(String message) {
        super(message);
    }
}
