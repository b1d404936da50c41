package io.actorboot;

/**
 * Tells the owner of a topic {@linkplain TopicOptions#withNotification with notification} that it has a subscriber.
 *
 * @param topic the topic
 */
public record FirstSubscriberCame(Topic topic) {}
