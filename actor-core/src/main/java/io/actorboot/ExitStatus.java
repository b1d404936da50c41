package io.actorboot;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.Formatting;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** How a process ended. Immutable. */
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

    /** Returns a failure with a reason. */
    public static ExitStatus failure(String reason) {
        return new ExitStatus(Kind.FAILED, reason, null);
    }

    /** Returns a failure caused by an exception. */
    public static ExitStatus failure(Throwable cause) {
        return new ExitStatus(Kind.FAILED, Formatting.of(cause), cause);
    }

    /** Returns a status of any kind. */
    public static ExitStatus of(Kind kind, String reason, @Nullable Throwable cause) {
        return new ExitStatus(kind, reason, cause);
    }

    /** Returns the kind of end. */
    public Kind kind() {
        return kind;
    }

    /** Returns 0 for a normal end or a shutdown, 2 for an exceeded budget and 1 for all else. */
    public int code() {
        if (isNormal()) {
            return 0;
        }
        return kind == Kind.BUDGET_EXCEEDED ? 2 : 1;
    }

    /** Returns the reason in words. */
    public String reason() {
        return reason;
    }

    /** Returns the exception behind the end, or null if there was none. */
    public @Nullable Throwable cause() {
        return cause;
    }

    /** Returns true for a normal end or a shutdown. */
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

    /** The kinds of end. */
    public enum Kind {
        /** The process finished its work. */
        NORMAL,
        /** It was told to stop by its supervisor or its node. */
        SHUTDOWN,
        /** A callback threw, or the process was stopped with a failure. */
        FAILED,
        /** It was killed. */
        KILLED,
        /** It spent more than its budget. */
        BUDGET_EXCEEDED,
        /** It is a supervisor whose children restarted too often. */
        RESTARTS_EXCEEDED,
        /** The watched name, alias or topic was dropped. */
        UNREGISTERED,
        /** The connection to the watched target's node was lost. */
        NO_CONNECTION
    }
}
