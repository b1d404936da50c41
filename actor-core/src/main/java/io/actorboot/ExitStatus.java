package io.actorboot;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.Formatting;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Describes how and why a process ended. This class is immutable. */
public final class ExitStatus {

    /** The process finished its work. */
    public static final ExitStatus NORMAL = new ExitStatus(Kind.NORMAL, "normal", null);

    /** The process was told to stop by its supervisor or its node. */
    public static final ExitStatus SHUTDOWN = new ExitStatus(Kind.SHUTDOWN, "shutdown", null);

    private final Kind kind;
    private final String reason;
    private final @Nullable Throwable cause;

    private ExitStatus(Kind kind, String reason, @Nullable Throwable cause) {
        this.kind = requireNonNull(kind, "kind");
        this.reason = requireNonNull(reason, "reason");
        this.cause = cause;
    }

    /** Returns a status of the kind {@link Kind#FAILED}, with a reason in words. */
    public static ExitStatus failure(String reason) {
        return new ExitStatus(Kind.FAILED, reason, null);
    }

    /** Returns a status of the kind {@link Kind#FAILED}, with the exception that caused the failure. */
    public static ExitStatus failure(Throwable cause) {
        return new ExitStatus(Kind.FAILED, Formatting.of(cause), cause);
    }

    /** Returns a status with the given kind, reason and cause. The cause may be null. */
    public static ExitStatus of(Kind kind, String reason, @Nullable Throwable cause) {
        return new ExitStatus(kind, reason, cause);
    }

    /** Returns the way in which the process ended. */
    public Kind kind() {
        return kind;
    }

    /** Returns an exit code: 0 for a normal end or a shutdown, 2 for an exceeded budget, and 1 for anything else. */
    public int code() {
        if (isNormal()) {
            return 0;
        }
        return kind == Kind.BUDGET_EXCEEDED ? 2 : 1;
    }

    /** Returns why the process ended, in words. */
    public String reason() {
        return reason;
    }

    /** Returns the exception that ended the process, or null if there was no exception. */
    public @Nullable Throwable cause() {
        return cause;
    }

    /** Returns true if the kind is {@link Kind#NORMAL} or {@link Kind#SHUTDOWN}. */
    public boolean isNormal() {
        return kind == Kind.NORMAL || kind == Kind.SHUTDOWN;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ExitStatus that
                && kind == that.kind
                && reason.equals(that.reason)
                && Objects.equals(cause, that.cause);
    }

    @Override
    public int hashCode() {
        return Objects.hash(kind, reason, cause);
    }

    @Override
    public String toString() {
        return reason.equalsIgnoreCase(kind.name()) ? kind.name() : kind + " (" + reason + ")";
    }

    /** The ways in which a process, or another watched target, can end. */
    public enum Kind {
        /** The process finished its work. */
        NORMAL,
        /** The process was told to stop by its supervisor or its node. */
        SHUTDOWN,
        /** A callback threw an exception, or the process was stopped with a failure status. */
        FAILED,
        /** The process was killed. */
        KILLED,
        /** The process tried to spend more than its {@link Budget}. */
        BUDGET_EXCEEDED,
        /** The process is a supervisor, and gave up because its children restarted too often. */
        RESTARTS_EXCEEDED,
        /** The watched name, alias or topic was removed. */
        UNREGISTERED,
        /** The connection to the watched target's node was lost. */
        NO_CONNECTION
    }
}
