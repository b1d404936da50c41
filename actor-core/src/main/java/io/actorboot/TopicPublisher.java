package io.actorboot;

/**
 * The right to publish on one topic. Safe on any thread, and may be handed to other processes. It ends with the process
 * that registered the topic. Only the runtime implements this interface.
 */
public interface TopicPublisher {

    /** Returns the topic. */
    Topic topic();

    /**
     * Queues an event for every subscriber, and waits for none. A subscriber that is full loses its own copy as a dead
     * letter, which the result does not show.
     *
     * @return {@link Delivery#ACCEPTED}, unless the topic is closed or the node is closing
     * @throws NullPointerException if the payload is null
     */
    Delivery publish(Object payload);

    /** Gives up the topic's name. Each subscriber gets {@link ExitStatus.Kind#UNREGISTERED}. Idempotent. */
    void close();
}
