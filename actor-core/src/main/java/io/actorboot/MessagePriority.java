package io.actorboot;

/**
 * The priority of a message. A mailbox has one queue for each priority. A process always takes its next message from
 * the queue with the highest priority that is not empty.
 */
public enum MessagePriority {
    /** The priority of ordinary messages, which wait in the main queue. */
    NORMAL,
    /**
     * The message waits in the system queue, which is served before the main queue. By default, {@link Down} messages
     * have this priority.
     */
    HIGH,
    /**
     * The message waits in the urgent queue, which is served first. Exit signals and inspections have this priority.
     */
    URGENT
}
