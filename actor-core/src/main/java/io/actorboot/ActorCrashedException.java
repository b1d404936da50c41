package io.actorboot;

import org.jspecify.annotations.Nullable;

/** The handler threw on this request, and its process ended. The cause is what it threw. */
public final class ActorCrashedException extends ActorException {

    /** Makes one with a message and a cause. */
    public ActorCrashedException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
