package io.actorboot.durable.internal.store;

import io.actorboot.ActorException;
import io.actorboot.durable.MaybeStoredException;
import io.actorboot.durable.NotStoredException;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;

/**
 * What became of a {@link Write}.
 *
 * @param kind whether it was committed, and if not, why
 * @param cause the database's error, if there was one
 */
public record Outcome(Kind kind, @Nullable Throwable cause) {

    public static final Outcome COMMITTED = new Outcome(Kind.COMMITTED, null);
    public static final Outcome CONFLICT = new Outcome(Kind.CONFLICT, null);
    public static final Outcome LOCKED = new Outcome(Kind.LOCKED, null);

    /** Returns the exception for whoever has asked for the write. The subject is such as "the step of 'order'[1]". */
    public ActorException toException(String subject) {
        String reason = cause == null
                ? ""
                : ": " + NestedExceptionUtils.getMostSpecificCause(cause).getMessage();
        return switch (kind) {
            case UNKNOWN ->
                new MaybeStoredException(
                        subject + " may have been stored. The connection to the database was lost during the commit"
                                + reason,
                        cause);
            case UNAVAILABLE ->
                new NotStoredException(
                        subject + " was not stored, because the database is not available" + reason, cause);
            case CONFLICT ->
                new NotStoredException(
                        subject + " was not stored, because another process has taken over its state or"
                                + " its message. Try again.",
                        null);
            default -> new NotStoredException(subject + " was not stored" + reason, cause);
        };
    }

    public enum Kind {
        COMMITTED,
        /** The row has another lock than the expected one, or a message that was to be removed is gone. */
        CONFLICT,
        /** Another transaction holds one of the rows, so the write should be tried again. */
        LOCKED,
        /** The database has refused this write. */
        REFUSED,
        /** The database could not be reached before the commit. */
        UNAVAILABLE,
        /** The answer to the commit was lost. */
        UNKNOWN
    }
}
