package io.actorboot;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Thrown when the target does not exist, or when the target ends before it has answered a call. */
public final class NoSuchActorException extends ActorException {

    private final transient @Nullable ExitStatus exitStatus;

    /** Creates the exception with a message and the target's exit status, which is null if it is not known. */
    public NoSuchActorException(String message, @Nullable ExitStatus exitStatus) {
        super(message, exitStatus == null ? null : exitStatus.cause());
        this.exitStatus = exitStatus;
    }

    /** Returns how the target ended, or empty if the exit status is not known. */
    public Optional<ExitStatus> exitStatus() {
        return Optional.ofNullable(exitStatus);
    }
}
