package io.actorboot;

/**
 * Tells the process that registered a topic that the topic's first subscriber has come. The process gets this message
 * only if the topic was registered with {@link TopicOptions#withNotification}.
 *
 * @param topic the topic
 */
public record FirstSubscriberCame(Topic topic) {}
