package io.actorboot.remote;

import io.actorboot.ActorException;

/** The other node does not allow this one what it has asked for. */
public final class NotAllowedException extends ActorException {

    /** Makes one with a message. */
    public NotAllowedException(String message) {
        super(message);
    }
}
