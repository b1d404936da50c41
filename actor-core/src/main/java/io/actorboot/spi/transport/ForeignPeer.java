package io.actorboot.spi.transport;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;

/**
 * The runtime's side of a connection to a node of another kind, such as an Erlang node, whose links work in both
 * directions and whose calls have no deadline. Safe on any thread, and no method blocks. A process that has ended is
 * ignored.
 */
public interface ForeignPeer {

    /** A call has arrived. Run the result to time the call out, if its caller has given up. */
    Runnable call(Packet.Call call);

    /** A remote process has linked to a local process, which is linked back to it from now on. */
    void linked(ActorRef process, ActorRef other);

    /** A remote process has removed its link with a local process, whichever of the two had made the link. */
    void unlinked(ActorRef process, ActorRef other);

    /**
     * A linked remote process has ended. If the remote process had made the link, a normal exit reaches the local
     * process only if it traps exits.
     */
    void linkBroken(ActorRef process, ActorRef other, ExitStatus status);

    /** An exit signal has arrived. It needs no flag. A normal exit signal reaches only a process that traps exits. */
    void exit(ActorRef process, ActorRef from, ExitStatus status);
}
