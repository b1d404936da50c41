package io.actorboot;

/** The name is in use, or a supervisor keeps it for a child. */
public final class NameTakenException extends ActorException {

    /** Makes one with a message. */
    public NameTakenException(String message) {
        super(message);
    }
}
