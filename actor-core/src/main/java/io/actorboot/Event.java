package io.actorboot;

import java.time.Instant;

/**
 * One event that was published on a topic, as a subscriber gets it. All subscribers share the same payload object.
 *
 * <p>Only the runtime implements this interface.
 */
public interface Event {

    /** Returns the topic that the event was published on. */
    Topic topic();

    /** Returns the object that was published. */
    Object payload();

    /**
     * Returns the event's position in the order of publishing. The count starts from 1 each time the topic is
     * registered.
     */
    long sequence();

    /** Returns when the event was published. */
    Instant publishedAt();

    /**
     * Returns whether the event was published before the subscription began, and comes from the
     * {@linkplain TopicOptions#withBuffer topic's buffer}.
     */
    boolean isReplayed();
}
