package io.actorboot.durable;

import io.actorboot.ActorException;
import org.jspecify.annotations.Nullable;

/**
 * Thrown when the database's answer to a commit was lost. The changes of a durable actor's handler, or a message for
 * the outbox, may or may not have been stored. Try again with the same {@link IdempotencyKey}, or read the actor's
 * state before you try again.
 */
public final class MaybeStoredException extends ActorException {

    /** Creates an exception with a message and a cause. */
    public MaybeStoredException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
