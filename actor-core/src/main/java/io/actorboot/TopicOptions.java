package io.actorboot;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.Checks;

/**
 * The settings for how a topic delivers its events. This class is immutable: each {@code with} method returns a changed
 * copy.
 */
public final class TopicOptions {

    private static final TopicOptions DEFAULTS = new TopicOptions(0, MessagePriority.HIGH, false);

    private final int buffer;
    private final MessagePriority priority;
    private final boolean notification;

    private TopicOptions(int buffer, MessagePriority priority, boolean notification) {
        this.buffer = Checks.notNegative(buffer, "buffer size");
        this.priority = requireNonNull(priority, "priority");
        this.notification = notification;
    }

    /** Returns the default options: no buffer, no notification, and {@link MessagePriority#HIGH} for events. */
    public static TopicOptions defaults() {
        return DEFAULTS;
    }

    /**
     * Sets how many of the latest events the topic keeps. A new subscriber gets these events first, marked as
     * {@linkplain Event#isReplayed replayed}. The default is 0.
     */
    public TopicOptions withBuffer(int events) {
        return new TopicOptions(events, priority, notification);
    }

    /** Sets the priority of the events in each subscriber's mailbox. The default is {@link MessagePriority#HIGH}. */
    public TopicOptions withPriority(MessagePriority priority) {
        return new TopicOptions(buffer, priority, notification);
    }

    /**
     * Sets whether the process that registers the topic gets the messages {@link FirstSubscriberCame} and
     * {@link LastSubscriberLeft}. The default is false.
     */
    public TopicOptions withNotification(boolean notification) {
        return new TopicOptions(buffer, priority, notification);
    }

    /** Returns how many events are kept for new subscribers. */
    public int buffer() {
        return buffer;
    }

    /** Returns the priority of events. */
    public MessagePriority priority() {
        return priority;
    }

    /**
     * Returns whether the process that registers the topic is told when the first subscriber comes and when the last
     * subscriber leaves.
     */
    public boolean notification() {
        return notification;
    }
}
