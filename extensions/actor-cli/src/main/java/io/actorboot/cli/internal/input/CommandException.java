package io.actorboot.cli.internal.input;

/** A problem that the user must correct. The user sees only the message, without a stack trace. */
public final class CommandException extends RuntimeException {

    public CommandException(String problem) {
        super(problem);
    }
}
