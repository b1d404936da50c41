package io.actorboot.durable;

import io.actorboot.ActorException;
import org.jspecify.annotations.Nullable;

/**
 * Says that a step or a message may have been stored, because the answer to its commit was lost. Try again with the
 * same {@link IdempotencyKey}, or read the state first.
 */
public final class MaybeStoredException extends ActorException {

    /** Makes an exception with a message and a cause. */
    public MaybeStoredException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
