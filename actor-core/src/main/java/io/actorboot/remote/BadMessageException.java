package io.actorboot.remote;

import io.actorboot.ActorException;

/**
 * Thrown when a message or a reply cannot be transferred between two nodes. The reason is that its type is not
 * registered, that the two nodes define the type differently, or that the value is too large. The connection stays
 * open.
 */
public final class BadMessageException extends ActorException {

    /** Creates the exception with a message. */
    public BadMessageException(String message) {
        super(message);
    }
}
