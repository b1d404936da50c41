package io.actorboot.spi.transport;

import io.actorboot.Delivery;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.Compression;
import io.actorboot.remote.Flags;
import io.actorboot.remote.PeerInfo;
import org.jspecify.annotations.Nullable;

/** A stack's side of one connection. It is never used again once it has ended. Safe on any thread. */
public interface Connection {

    /** Begins to connect to the peer, unless the peer has connected to this node meanwhile. It does not block. */
    void dial();

    /**
     * Queues a packet, without blocking. Packets with the same {@code order} arrive in the order in which they were
     * sent.
     *
     * @return {@link Delivery#ACCEPTED}, {@link Delivery#MAILBOX_FULL} or {@link Delivery#NO_CONNECTION}
     * @throws BadMessageException if the packet's body cannot be serialized
     */
    Delivery send(Packet packet, long order, @Nullable Compression compression);

    /** Returns what this node accepts from the peer. It is known before the first packet comes. */
    Flags accepted();

    /**
     * Returns how many additions to the protocol the peer understands. Revision 1 has groups, streams and cancelling.
     * It is 0 before {@link Peer#connected}.
     */
    default long revision() {
        return 0;
    }

    /** Returns the incarnation that all of the peer's living pids have, or 0 if that is not known. */
    default long incarnation() {
        return 0;
    }

    /** Returns how many bytes wait to be written. Call it only after {@link Peer#connected}. */
    default long queuedBytes() {
        return info().queuedBytes();
    }

    /** Describes the connection. Call it only after {@link Peer#connected}. */
    PeerInfo info();

    /**
     * Closes the connection after the queued packets, and calls {@link Peer#lost} at once. Calling it again does
     * nothing.
     */
    void close(String reason);
}
