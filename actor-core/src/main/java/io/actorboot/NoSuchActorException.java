package io.actorboot;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The target does not exist, or ended before it answered. */
public final class NoSuchActorException extends ActorException {

    private final transient @Nullable ExitStatus exitStatus;

    /** Makes one with a message and, if it is known, how the target ended. */
    public NoSuchActorException(String message, @Nullable ExitStatus exitStatus) {
        super(message, exitStatus == null ? null : exitStatus.cause());
        this.exitStatus = exitStatus;
    }

    /** Returns how the target ended, if that is known. */
    public Optional<ExitStatus> exitStatus() {
        return Optional.ofNullable(exitStatus);
    }
}
