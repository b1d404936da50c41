package io.actorboot;

/**
 * Thrown when the reply to a call does not arrive in time. If the request was still queued, it will not be handled. If
 * the handler had already begun, the request may still take effect.
 */
public final class CallTimeoutException extends ActorException {

    /** Creates the exception with a message. */
    public CallTimeoutException(String message) {
        super(message);
    }
}
