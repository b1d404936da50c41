package io.actorboot;

/**
 * Thrown when a call would deadlock, because the called process is waiting for the caller. The exception's message
 * names the processes that wait for each other.
 */
public final class DeadlockException extends ActorException {

    /** Creates the exception with a message. */
    public DeadlockException(String message) {
        super(message);
    }
}
