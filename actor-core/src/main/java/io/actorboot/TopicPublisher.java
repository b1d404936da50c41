package io.actorboot;

/**
 * Publishes events on one topic. A process gets the publisher from {@link ActorContext#registerTopic}, and may pass it
 * to other processes. The topic is closed when the process that registered it ends. All methods are thread-safe.
 *
 * <p>Only the runtime implements this interface.
 */
public interface TopicPublisher {

    /** Returns the topic that the events are published on. */
    Topic topic();

    /**
     * Sends an event to every subscriber, without waiting for any subscriber. If a subscriber's mailbox is full, that
     * subscriber misses the event, which becomes a {@linkplain DeadLetter dead letter}. The result does not show such a
     * loss.
     *
     * @return {@link Delivery#ACCEPTED}, unless the topic is closed or the node is closing
     * @throws NullPointerException if the payload is null
     */
    Delivery publish(Object payload);

    /**
     * Closes the topic and frees its name. Each subscriber is notified with the status
     * {@link ExitStatus.Kind#UNREGISTERED}. Closing the topic again has no effect.
     */
    void close();
}
