package io.actorboot.spi.transport;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;

/**
 * The runtime's side of a connection to a node of another kind, which has links in both directions and calls with no
 * deadline. Safe on any thread, and nothing here blocks. A process that has ended is passed over.
 */
public interface ForeignPeer {

    /** A call has come. Running the result times it out, for a caller that has given up. */
    Runnable call(Packet.Call call);

    /** A process there has linked to one here, which is linked to it from now on. */
    void linked(ActorRef process, ActorRef other);

    /** A process there has removed its link with one here, whichever of the two has made it. */
    void unlinked(ActorRef process, ActorRef other);

    /** A linked process there has ended. If it has made the link, a normal end reaches only one that traps exits. */
    void linkBroken(ActorRef process, ActorRef other, ExitStatus status);

    /** An exit signal, which needs no flag. A normal one reaches only a process that traps exits. */
    void exit(ActorRef process, ActorRef from, ExitStatus status);
}
