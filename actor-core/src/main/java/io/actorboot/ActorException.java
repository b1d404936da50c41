package io.actorboot;

import org.jspecify.annotations.Nullable;

/** Thrown when a call, a send or a spawn fails. The exception's message says what failed, on what, and what to do. */
public class ActorException extends RuntimeException {

    /** Creates the exception with a message. */
    public ActorException(String message) {
        super(message);
    }

    /** Creates the exception with a message and a cause. */
    public ActorException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
