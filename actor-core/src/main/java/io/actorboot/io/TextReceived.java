package io.actorboot.io;

import io.actorboot.ActorRef;

/**
 * A client has sent text.
 *
 * @param connection the connection
 * @param text one whole message
 */
public record TextReceived(ActorRef connection, String text) {}
