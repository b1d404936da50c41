package io.actorboot.remote;

import java.time.Duration;

/** A snapshot of the connection to another node. Only Actor Boot implements this interface. */
public interface PeerInfo {

    /** Returns the other node's name, in the form {@code name@host}. */
    String name();

    /** Returns the name of the network stack, which is the protocol that the connection uses. */
    String stack();

    /** Returns a readable description of where the connection leads: a network address or a relay node. */
    String address();

    /** Returns true if this node opened the connection, and false if the other node did. */
    boolean dialled();

    /** Returns whether the connection uses TLS. */
    boolean tls();

    /** Returns how many TCP links the connection uses. */
    int links();

    /** Returns how long the connection has lasted. */
    Duration uptime();

    /** Returns what this node may do on the other node. */
    Flags theirFlags();

    /** Returns what the other node may do on this node. */
    Flags ourFlags();

    /** Returns how many messages, calls, replies, events and notices have arrived from the other node. */
    long messagesIn();

    /**
     * Returns how many messages, calls, replies, events and notices have been accepted for sending to the other node.
     */
    long messagesOut();

    /** Returns how many bytes have been read from the other node, not counting the overhead of TLS. */
    long bytesIn();

    /** Returns how many bytes have been written to the other node, not counting the overhead of TLS. */
    long bytesOut();

    /** Returns how many bytes are waiting to be written to the other node. */
    long queuedBytes();
}
