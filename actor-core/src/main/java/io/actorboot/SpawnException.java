package io.actorboot;

import org.jspecify.annotations.Nullable;

/** A process could not start. Everything that it had taken is released. */
public final class SpawnException extends ActorException {

    /** Makes one with a message and a cause. */
    public SpawnException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
