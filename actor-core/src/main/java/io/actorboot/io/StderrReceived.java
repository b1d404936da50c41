package io.actorboot.io;

import io.actorboot.ActorRef;

/**
 * An {@link ExternalProgram} has written to its standard error.
 *
 * @param connection the program
 * @param text one line, without its end; or 65,536 characters of a longer one
 */
public record StderrReceived(ActorRef connection, String text) {}
