package io.actorboot.io;

import io.actorboot.ActorRef;

/**
 * The other end has sent text.
 *
 * @param connection the connection
 * @param text one whole message
 */
public record TextReceived(ActorRef connection, String text) {}
