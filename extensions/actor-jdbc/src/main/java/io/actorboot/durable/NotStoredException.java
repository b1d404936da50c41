package io.actorboot.durable;

import io.actorboot.ActorException;
import org.jspecify.annotations.Nullable;

/**
 * Says that a step or a message has certainly not been stored. It is safe to try again.
 */
public final class NotStoredException extends ActorException {

    /** Makes an exception with a message and a cause. */
    public NotStoredException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
