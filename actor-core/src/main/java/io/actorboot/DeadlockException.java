package io.actorboot;

/** The call would wait for a process that waits for the caller. The message names the cycle. */
public final class DeadlockException extends ActorException {

    /** Makes one with a message. */
    public DeadlockException(String message) {
        super(message);
    }
}
