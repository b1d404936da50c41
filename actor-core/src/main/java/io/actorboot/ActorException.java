package io.actorboot;

import org.jspecify.annotations.Nullable;

/** A call, send or spawn failed. The message says what failed, on what, and what to do. */
public class ActorException extends RuntimeException {

    /** Makes one with a message. */
    public ActorException(String message) {
        super(message);
    }

    /** Makes one with a message and a cause. */
    public ActorException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
