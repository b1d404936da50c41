package io.actorboot;

import org.jspecify.annotations.Nullable;

/**
 * Thrown to a caller when the handler of the call has thrown an exception, which ended the called process. The cause is
 * the exception that the handler threw.
 */
public final class ActorCrashedException extends ActorException {

    /** Creates the exception with a message and a cause. */
    public ActorCrashedException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
