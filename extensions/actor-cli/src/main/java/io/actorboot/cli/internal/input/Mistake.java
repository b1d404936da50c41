package io.actorboot.cli.internal.input;

/** What the user must correct. Its message is all that they are shown. */
public final class Mistake extends RuntimeException {

    public Mistake(String problem) {
        super(problem);
    }
}
