package io.actorboot;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.Checks;

/** How a topic delivers. Immutable: each {@code with} method returns a changed copy. */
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

    /** Returns the options of a topic with no buffer and no notification, whose events have a high priority. */
    public static TopicOptions defaults() {
        return DEFAULTS;
    }

    /** Keeps this many of the latest events. A new subscriber gets them first, marked as replayed. */
    public TopicOptions withBuffer(int events) {
        return new TopicOptions(events, priority, notification);
    }

    /** Sets which of a subscriber's queues the events join. */
    public TopicOptions withPriority(MessagePriority priority) {
        return new TopicOptions(buffer, priority, notification);
    }

    /** Sets whether the owner gets {@link FirstSubscriberCame} and {@link LastSubscriberLeft}. */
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

    /** Returns whether the owner hears of its first and last subscriber. */
    public boolean notification() {
        return notification;
    }
}
