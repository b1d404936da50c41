package io.actorboot.internal.mailbox;

/** A queue's answer to an envelope. */
public enum Offer {
    QUEUED,
    FULL,
    CLOSED
}
