package io.actorboot;

/** The target's queue is at its capacity. The request was not queued. */
public final class MailboxFullException extends ActorException {

    /** Makes one with a message. */
    public MailboxFullException(String message) {
        super(message);
    }
}
