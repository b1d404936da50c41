package io.actorboot.remote;

import java.time.Duration;

/** A connection to another node at one moment. Only Actor Boot implements this interface. */
public interface PeerInfo {

    /** Returns the other node's {@code name@host}. */
    String name();

    /** Returns the name of the network stack. */
    String stack();

    /** Returns where the links lead, in words: an address or a relay. */
    String address();

    /** Returns whether this node dialled. */
    boolean dialled();

    /** Returns whether the links use TLS. */
    boolean tls();

    /** Returns the number of links. */
    int links();

    /** Returns how long the connection has lasted. */
    Duration uptime();

    /** Returns what the other node accepts from this one. */
    Flags theirFlags();

    /** Returns what this node accepts from the other. */
    Flags ourFlags();

    /** Returns how many messages, calls, replies, events and notices have come. */
    long messagesIn();

    /** Returns how many have been taken for sending. */
    long messagesOut();

    /** Returns how many bytes have been read, TLS's own aside. */
    long bytesIn();

    /** Returns how many bytes have been written, TLS's own aside. */
    long bytesOut();

    /** Returns how many bytes wait to be written. */
    long queuedBytes();
}
