package io.actorboot.spi.transport;

import io.actorboot.RemoteMessage;

/**
 * The reply that takes the place of a publisher, which stays on its node. The caller subscribes to it there.
 *
 * @param node the publisher's node, which may not be the node that the reply has come from
 * @param number identifies the publisher on that node
 * @param type the {@linkplain io.actorboot.spi.StreamType#name name} of its type, or empty for the JDK's type
 */
@RemoteMessage(value = "actorboot.StreamOffer", evolving = true)
public record StreamOffer(String node, long number, String type) {}
