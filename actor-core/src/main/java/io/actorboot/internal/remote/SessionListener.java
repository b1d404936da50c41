package io.actorboot.internal.remote;

import io.actorboot.spi.transport.GroupMessage;
import io.actorboot.spi.transport.Packet;

/** A feature that keeps state for each connection. The methods run on the network's threads, and must not block. */
public interface SessionListener {

    void connected(Session session);

    /** Also runs for a session that has never connected. */
    void lost(Session session);

    void receive(Session session, Packet.Send packet, GroupMessage message);
}
