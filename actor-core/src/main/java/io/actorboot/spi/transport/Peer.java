package io.actorboot.spi.transport;

import io.actorboot.Reply;
import io.actorboot.TopicPublisher;
import org.slf4j.Logger;

/** The runtime's side of one connection. Safe on any thread, and nothing here blocks. Call it under no lock. */
public interface Peer {

    /** Returns the other node's name. */
    String name();

    /** Returns the logger for this connection. */
    Logger log();

    /** The links are up. Returns false if it has given the connection up: what was queued must then not be written. */
    boolean connected();

    /** A packet has come. */
    void receive(Packet packet);

    /** A packet has come whose body cannot be decoded, and is null. */
    void unreadable(Packet packet, String problem);

    /**
     * The connection has ended, or could not be made. Only the first call counts.
     *
     * @param orderly whether one of the two nodes wanted that
     */
    void lost(String reason, boolean orderly);

    /** Turns a {@link Reply} or a {@link TopicPublisher} into what stands for it in a message to this peer. */
    HandleToken export(Object handle);

    /** Turns that back. */
    Object restore(HandleToken ticket);

    /** Returns what a stack for another kind of node needs besides. */
    ForeignPeer foreign();
}
