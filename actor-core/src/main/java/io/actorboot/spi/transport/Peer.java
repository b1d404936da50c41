package io.actorboot.spi.transport;

import io.actorboot.Reply;
import io.actorboot.TopicPublisher;
import org.slf4j.Logger;

/** The runtime's side of one connection. Safe on any thread, and no method blocks. Do not call it under a lock. */
public interface Peer {

    /** Returns the other node's name. */
    String name();

    /** Returns the logger for this connection. */
    Logger log();

    /**
     * The links are up. Returns false if the runtime has given the connection up, and the queued packets must then not
     * be written.
     */
    boolean connected();

    /** A packet has come. */
    void receive(Packet packet);

    /** A packet has arrived whose body cannot be decoded. Its body is null. */
    void unreadable(Packet packet, String problem);

    /** An attempt to connect has failed because the cookies differ. Further attempts may follow. */
    default void cookieRefused() {}

    /**
     * The connection has ended, or could not be made. Only the first call counts.
     *
     * @param orderly whether one of the two nodes closed it on purpose
     */
    void lost(String reason, boolean orderly);

    /**
     * Converts a {@link Reply} or a {@link TopicPublisher} to the token that takes its place in a message to this peer.
     */
    HandleToken export(Object handle);

    /** Converts a token back to a {@link Reply} or a {@link TopicPublisher}. */
    Object restore(HandleToken token);

    /** Returns the additional operations that a stack for another kind of node needs. */
    ForeignPeer foreign();
}
