package io.actorboot;

/** Thrown to a caller when the called process has no handler for the request. The process keeps running. */
public final class UnhandledRequestException extends ActorException {

    /** Creates the exception with a message. */
    public UnhandledRequestException(String message) {
        super(message);
    }
}
