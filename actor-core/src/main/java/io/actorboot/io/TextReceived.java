package io.actorboot.io;

import io.actorboot.ActorRef;

/**
 * Tells a process that text has arrived on a connection.
 *
 * @param connection the connection that the text came from
 * @param text one whole message
 */
public record TextReceived(ActorRef connection, String text) {}
