package io.actorboot;

/** What became of a message when it was sent. */
public enum Delivery {
    /** It is queued. It will be handled or counted as a dead letter, unless it is lost with a connection. */
    ACCEPTED,
    /** No living process has the address. */
    NO_SUCH_ACTOR,
    /** The target's queue is at its capacity, or too much waits to be written to its node. */
    MAILBOX_FULL,
    /** The node is closing and takes no more work from outside. */
    NODE_CLOSING,
    /** The target's node cannot be reached. Never the result for a local target. */
    NO_CONNECTION,
    /** The target's node did not say whether the message arrived. Never the result for a local target. */
    UNCONFIRMED;

    /** Returns whether the message was queued. */
    public boolean isAccepted() {
        return this == ACCEPTED;
    }

    /**
     * Does nothing if the message was queued.
     *
     * @throws ActorException otherwise, of the kind that a call would have thrown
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
