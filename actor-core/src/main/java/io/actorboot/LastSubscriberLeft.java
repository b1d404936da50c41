package io.actorboot;

/**
 * Tells the process that registered a topic that the topic's last subscriber has left. The process gets this message
 * only if the topic was registered with {@link TopicOptions#withNotification}.
 *
 * @param topic the topic
 */
public record LastSubscriberLeft(Topic topic) {}
