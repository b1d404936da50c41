package io.actorboot.io;

import io.actorboot.ActorRef;

/**
 * Tells a process that text has arrived on a connection.
 *
 * @param connection the connection that the text came from
 * @param text one {@linkplain Framing frame}, such as a line, or one whole WebSocket message
 */
public record TextReceived(ActorRef connection, String text) {}
