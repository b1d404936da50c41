package io.actorboot;

/** Thrown when a name is already in use, or when a supervisor has reserved the name for one of its children. */
public final class NameTakenException extends ActorException {

    /** Creates the exception with a message. */
    public NameTakenException(String message) {
        super(message);
    }
}
