package io.actorboot;

/** Thrown when the target's mailbox is full. The message or request was not queued. */
public final class MailboxFullException extends ActorException {

    /** Creates the exception with a message. */
    public MailboxFullException(String message) {
        super(message);
    }
}
