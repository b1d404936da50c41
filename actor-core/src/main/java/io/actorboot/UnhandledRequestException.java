package io.actorboot;

/** The target has no handler for the request. It lives on. */
public final class UnhandledRequestException extends ActorException {

    /** Makes one with a message. */
    public UnhandledRequestException(String message) {
        super(message);
    }
}
