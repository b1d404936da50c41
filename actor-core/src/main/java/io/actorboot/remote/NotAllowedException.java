package io.actorboot.remote;

import io.actorboot.ActorException;

/** Thrown when another node refuses a request, because it has not given this node the necessary permission. */
public final class NotAllowedException extends ActorException {

    /** Creates the exception with a message. */
    public NotAllowedException(String message) {
        super(message);
    }
}
