package io.actorboot;

/**
 * Tells the owner of a topic {@linkplain TopicOptions#withNotification with notification} that it has no subscriber.
 *
 * @param topic the topic
 */
public record LastSubscriberLeft(Topic topic) {}
