package io.actorboot.durable;

import io.actorboot.ActorException;
import org.jspecify.annotations.Nullable;

/**
 * Thrown when the changes of a durable actor's handler, or a message for the outbox, have certainly not been stored. It
 * is safe to try again.
 */
public final class NotStoredException extends ActorException {

    /** Creates an exception with a message and a cause. */
    public NotStoredException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
