package io.actorboot;

import org.jspecify.annotations.Nullable;

/** Thrown when a process cannot start. Everything that the process had acquired, such as its name, is released. */
public final class SpawnException extends ActorException {

    /** Creates the exception with a message and a cause. */
    public SpawnException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
