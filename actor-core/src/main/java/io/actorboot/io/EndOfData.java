package io.actorboot.io;

/**
 * Send it to an {@link ExternalProgram} to close its standard input, or to a TCP connection to close only the direction
 * to the peer. That happens after what has been sent before, and reading goes on. A WebSocket, and TLS before 1.3,
 * cannot be half closed: the other end then closes too.
 */
public record EndOfData() {}
