package io.actorboot.spi.transport;

import io.actorboot.Delivery;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.Compression;
import io.actorboot.remote.Flags;
import io.actorboot.remote.PeerInfo;
import org.jspecify.annotations.Nullable;

/** A stack's side of one connection. It is never used again once it has ended. Safe on any thread. */
public interface Connection {

    /** Begins to look for the peer, unless that has dialled meanwhile. It does not block. */
    void dial();

    /**
     * Queues a packet. It does not block. Packets with the same order arrive in order.
     *
     * @return {@link Delivery#ACCEPTED}, {@link Delivery#MAILBOX_FULL} or {@link Delivery#NO_CONNECTION}
     * @throws BadMessageException if its body cannot cross
     */
    Delivery send(Packet packet, long order, @Nullable Compression compression);

    /** Returns what this node accepts from the peer. It is known before the first packet comes. */
    Flags accepted();

    /** Describes it, once the peer has been told that it is connected. */
    PeerInfo info();

    /** Ends it after what is queued, and tells the peer at once that it is lost. Idempotent. */
    void close(String reason);
}
