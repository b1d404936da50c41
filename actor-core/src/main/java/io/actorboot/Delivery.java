package io.actorboot;

/** The result of sending a message: whether the message was accepted and, if not, why. */
public enum Delivery {
    /**
     * The message is queued. It will be handled or counted as a dead letter, unless it is lost because a connection to
     * another node ends.
     */
    ACCEPTED,
    /** No living process has the address. */
    NO_SUCH_ACTOR,
    /** The target's mailbox is full, or too much data is waiting to be written to the target's node. */
    MAILBOX_FULL,
    /** The node is closing, and accepts messages only from its own processes. */
    NODE_CLOSING,
    /** The target's node cannot be reached. A send to a local target never has this result. */
    NO_CONNECTION,
    /** The target's node did not confirm that the message arrived. A send to a local target never has this result. */
    UNCONFIRMED;

    /** Returns whether the message was queued. */
    public boolean isAccepted() {
        return this == ACCEPTED;
    }

    /**
     * Throws an exception unless the result is {@link #ACCEPTED}.
     *
     * @throws ActorException if the message was not accepted. The exception has the type that a call would have thrown
     *     for the same reason.
     */
    public void orThrow() {
        switch (this) {
            case ACCEPTED -> {}
            case NO_SUCH_ACTOR -> throw new NoSuchActorException("send failed: no process has that address", null);
            case NODE_CLOSING -> throw new NoSuchActorException("send failed: the node is closing", null);
            case MAILBOX_FULL -> throw new MailboxFullException("send failed: the target's mailbox is full");
            case NO_CONNECTION -> throw new NoConnectionException("send failed: the target's node cannot be reached");
            case UNCONFIRMED ->
                throw new ActorException("send failed, or may have: the target's node did not confirm it");
        }
    }
}
