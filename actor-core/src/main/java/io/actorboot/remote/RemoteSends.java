package io.actorboot.remote;

import io.actorboot.ActorRef;

/**
 * Sets how one process sends messages to other nodes. Get this object from
 * {@link io.actorboot.ActorContext#remoteSends}. Like the context, this object works only in the callbacks of its own
 * process.
 *
 * <p>Only the runtime implements this interface.
 */
public interface RemoteSends {

    /**
     * Sets whether this process waits for a confirmation of each message to another node. If true, each such
     * {@link ActorRef#send} blocks, and returns the result that {@link ActorRef#sendConfirmed} would give. The default
     * is false.
     */
    void confirm(boolean confirm);

    /** Sets how this process's messages, calls and replies are compressed, in place of the node's setting. */
    void compress(Compression compression);
}
