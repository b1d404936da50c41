package io.actorboot;

/** Which of a mailbox's queues a message joins. A higher one is always served first. */
public enum MessagePriority {
    /** The main queue. */
    NORMAL,
    /** The system queue, with {@link Down} notices. */
    HIGH,
    /** The urgent queue, with exit signals and inspection. */
    URGENT
}
