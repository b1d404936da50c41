package io.actorboot.cli.internal.input;

/** What the user must correct. Its message is all that they are shown. */
public final class CommandException extends RuntimeException {

    public CommandException(String problem) {
        super(problem);
    }
}
