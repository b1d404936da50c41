package io.actorboot.io;

import io.actorboot.ActorRef;

/**
 * Tells a process that an {@link ExternalProgram} has written a line to its standard error.
 *
 * @param connection the connection to the program
 * @param text one line, without its line ending. A line of more than 65,536 characters is split into several messages.
 */
public record StderrReceived(ActorRef connection, String text) {}
