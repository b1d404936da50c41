package io.actorboot.spi.io;

/**
 * A {@linkplain io.actorboot.spi.MetaSpi#shared shared resource} that may hold input which has not reached a mailbox
 * yet.
 */
public interface UnreadInput {

    /** Returns whether a closing node should wait for more messages from it. Safe on any thread. */
    boolean hasUnread();
}
