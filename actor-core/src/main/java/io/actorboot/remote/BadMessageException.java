package io.actorboot.remote;

import io.actorboot.ActorException;

/**
 * A message or a reply cannot cross the network: its type is not registered, the two nodes define it differently, or it
 * is too large. The connection is not harmed.
 */
public final class BadMessageException extends ActorException {

    /** Makes one with a message. */
    public BadMessageException(String message) {
        super(message);
    }
}
