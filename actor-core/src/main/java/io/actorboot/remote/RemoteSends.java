package io.actorboot.remote;

import io.actorboot.ActorRef;

/**
 * How a process sends to other nodes. Like its context, for the process's own callbacks only. Only the runtime
 * implements this interface.
 */
public interface RemoteSends {

    /**
     * Has each {@link ActorRef#send} to another node block for the result of {@link ActorRef#sendConfirmed}, and return
     * that.
     */
    void confirm(boolean confirm);

    /** Sets the compression of this process's messages, calls and replies, in place of the node's. */
    void compress(Compression compression);
}
