package io.actorboot.internal.support;

import io.actorboot.ActorCrashedException;
import io.actorboot.ActorException;
import io.actorboot.CallTimeoutException;
import io.actorboot.DeadlockException;
import io.actorboot.ExitStatus;
import io.actorboot.MailboxFullException;
import io.actorboot.NoConnectionException;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnException;
import io.actorboot.UnhandledRequestException;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.NotAllowedException;
import io.actorboot.spi.CallFailure;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Why a call got no reply, or why a message was not delivered. A failure is data and not an exception, because the
 * exception is made later on the caller's thread, so that its stack trace shows the caller.
 *
 * @param reason chooses the type of the exception, and the counter that the failure adds to
 * @param text the end of the exception's message
 * @param cause the cause of the exception or, for a rejection, the exception itself
 * @param status how the target has ended, if that is known
 */
public record Failure(
        CallFailure reason,
        String text,
        @Nullable Throwable cause,
        @Nullable ExitStatus status) {

    public static final Failure UNHANDLED = of(
            CallFailure.UNHANDLED,
            "it has no handler for that request. Add one that takes calls, not only messages, or check the target.");

    public static final Failure NODE_CLOSING =
            missing("the node is closing and takes no more work.", ExitStatus.SHUTDOWN);

    public static final Failure NOT_STARTED =
            missing("it has not started yet, and a blocking call would wait for ever. "
                    + "Use send or callAsync, or call it once the application has started.");

    public static final Failure INTERRUPTED = of(CallFailure.INTERRUPTED, "the calling thread was interrupted.");

    public static Failure of(CallFailure reason, String text) {
        return new Failure(reason, text, null, null);
    }

    /** Returns the failure of a handler that has answered with an exception, and whose process lives on. */
    public static Failure thrown(Throwable exception) {
        return new Failure(CallFailure.REJECTED, "", exception, null);
    }

    public static Failure timedOut(long nanos) {
        String text = "no reply came within " + Formatting.of(Duration.ofNanos(nanos));
        return of(CallFailure.TIMEOUT, text + ". Inspect the target, or allow more time with withTimeout.");
    }

    public static Failure crashed(Throwable cause) {
        return new Failure(CallFailure.CRASHED, "its handler threw " + Formatting.of(cause), cause, null);
    }

    /** Returns the failure for a target that has ended. A null status means that no process is known at the address. */
    public static Failure ended(@Nullable ExitStatus status) {
        return status == null
                ? missing("no process has that address. Check the name, and that the process has been started.")
                : missing("the process has ended with " + status + ".", status);
    }

    public static Failure missing(String text) {
        return of(CallFailure.NO_SUCH_ACTOR, text);
    }

    public static Failure missing(String text, ExitStatus lastExit) {
        return new Failure(CallFailure.NO_SUCH_ACTOR, text, null, lastExit);
    }

    public static Failure earlierStart(String node) {
        return missing("that pid is from an earlier start of " + node + ". Use a name.");
    }

    public static Failure full(String text) {
        return of(CallFailure.MAILBOX_FULL, text);
    }

    public static Failure startFailed(ExitStatus status) {
        return new Failure(
                CallFailure.START_FAILED, "its process could not start: " + status.reason(), status.cause(), null);
    }

    public static Failure deadlock(String cycle) {
        String advice = "Use send or callAsync for one of these steps.";
        return of(CallFailure.DEADLOCK, "it would wait for ever, in the cycle " + cycle + ". " + advice);
    }

    public static Failure badMessage(String text) {
        return of(CallFailure.BAD_MESSAGE, text);
    }

    public static Failure notAllowed(String text) {
        return of(CallFailure.NOT_ALLOWED, text);
    }

    /**
     * Makes the exception for the caller.
     *
     * @param prefix the start of the exception's message, such as "call Add to 'counter' failed: "
     */
    public RuntimeException toException(String prefix) {
        String message = prefix + text;
        return switch (reason) {
            case TIMEOUT -> new CallTimeoutException(message);
            case CRASHED -> new ActorCrashedException(message, cause);
            case NO_SUCH_ACTOR -> new NoSuchActorException(message, status);
            case MAILBOX_FULL -> new MailboxFullException(message);
            case UNHANDLED -> new UnhandledRequestException(message);
            case DEADLOCK -> new DeadlockException(message);
            case START_FAILED -> new SpawnException(message, cause);
            case NO_CONNECTION -> new NoConnectionException(message);
            case BAD_MESSAGE -> new BadMessageException(message);
            case NOT_ALLOWED -> new NotAllowedException(message);
            case INTERRUPTED -> new ActorException(message, new InterruptedException());
            case REJECTED ->
                cause instanceof RuntimeException unchecked
                        ? unchecked
                        : new ActorException(cause == null ? message : prefix + Formatting.of(cause), cause);
        };
    }
}
