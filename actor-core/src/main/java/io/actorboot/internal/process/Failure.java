package io.actorboot.internal.process;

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
import io.actorboot.internal.support.Formatting;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.NotAllowedException;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.transport.RemoteFailure;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Why a call got no reply. The exception is made on the caller's side, so that its stack shows the caller.
 *
 * @param reason what it is counted as
 * @param explain makes the exception from the start of a sentence, such as "call Add to 'counter' failed: "
 */
record Failure(CallFailure reason, Function<String, RuntimeException> explain) {

    static final Failure UNHANDLED = new Failure(
            CallFailure.UNHANDLED,
            failed -> new UnhandledRequestException(
                    failed + "it has no handler for that request. Add one that takes calls, not only messages, "
                            + "or check the target."));

    static final Failure NODE_CLOSING = new Failure(
            CallFailure.NO_SUCH_ACTOR,
            failed -> new NoSuchActorException(
                    failed + "the node is closing and takes no more work.", ExitStatus.SHUTDOWN));

    static final Failure NOT_STARTED = new Failure(
            CallFailure.NO_SUCH_ACTOR,
            failed -> new NoSuchActorException(
                    failed + "it has not started yet, and a blocking call would wait for ever. "
                            + "Use send or callAsync, or call it once the application has started.",
                    null));

    static final Failure INTERRUPTED = new Failure(
            CallFailure.INTERRUPTED,
            failed -> new ActorException(failed + "the calling thread was interrupted.", new InterruptedException()));

    static Failure thrown(Throwable exception) {
        return new Failure(
                CallFailure.REJECTED,
                failed -> exception instanceof RuntimeException unchecked
                        ? unchecked
                        : new ActorException(failed + Formatting.of(exception), exception));
    }

    static Failure timedOut(long nanos) {
        return new Failure(
                CallFailure.TIMEOUT,
                failed -> new CallTimeoutException(
                        failed + "no reply came within " + Formatting.of(Duration.ofNanos(nanos))
                                + ". Inspect the target, or allow more time with withTimeout."));
    }

    static Failure unserved(long nanos, String cause) {
        return new Failure(
                CallFailure.TIMEOUT,
                failed -> new CallTimeoutException(failed + "no node of the cluster has served it within "
                        + Formatting.of(Duration.ofNanos(nanos))
                        + ", and it has not run. " + cause));
    }

    static Failure crashed(Throwable cause) {
        return new Failure(
                CallFailure.CRASHED,
                failed -> new ActorCrashedException(failed + "its handler threw " + Formatting.of(cause), cause));
    }

    static Failure ended(@Nullable ExitStatus status) {
        String why = status == null
                ? "no process has that address. Check the name, and that the process has been started."
                : "the process has ended with " + status + ".";
        return new Failure(CallFailure.NO_SUCH_ACTOR, failed -> new NoSuchActorException(failed + why, status));
    }

    static Failure restarting(ExitStatus last) {
        return new Failure(
                CallFailure.NO_SUCH_ACTOR,
                failed -> new NoSuchActorException(failed + "it waits to be restarted after " + last + ".", last));
    }

    static Failure full(int capacity, String setting) {
        return new Failure(
                CallFailure.MAILBOX_FULL,
                failed -> new MailboxFullException(failed + "its mailbox is full (" + capacity + " messages). Raise "
                        + setting + " or send less."));
    }

    static Failure poolFull(long capacity, String setting) {
        return new Failure(
                CallFailure.MAILBOX_FULL,
                failed -> new MailboxFullException(failed + "the pool is full (" + capacity
                        + " messages). Add workers, raise " + setting + " or send less."));
    }

    static Failure startFailed(ExitStatus status) {
        return new Failure(
                CallFailure.START_FAILED,
                failed ->
                        new SpawnException(failed + "its process could not start: " + status.reason(), status.cause()));
    }

    static Failure missing(String why) {
        return new Failure(CallFailure.NO_SUCH_ACTOR, failed -> new NoSuchActorException(failed + why, null));
    }

    static Failure deadlock(String cycle) {
        return new Failure(
                CallFailure.DEADLOCK,
                failed -> new DeadlockException(failed + "it would wait for ever, in the cycle " + cycle
                        + ". Use send or callAsync for one of these steps."));
    }

    static Failure noConnection(String why) {
        return new Failure(CallFailure.NO_CONNECTION, failed -> new NoConnectionException(failed + why));
    }

    static Failure badMessage(String why) {
        return new Failure(CallFailure.BAD_MESSAGE, failed -> new BadMessageException(failed + why));
    }

    static Failure notAllowed(String why) {
        return new Failure(CallFailure.NOT_ALLOWED, failed -> new NotAllowedException(failed + why));
    }

    static Failure congested(String node) {
        return new Failure(
                CallFailure.MAILBOX_FULL,
                failed -> new MailboxFullException(failed + "too much waits to be written to " + node
                        + ". Send less, or raise actor.network.max-queued-bytes."));
    }

    /** Whether its text says more than the reason of a dead letter does. */
    boolean isOfTheNetwork() {
        return reason == CallFailure.NO_CONNECTION
                || reason == CallFailure.BAD_MESSAGE
                || reason == CallFailure.NOT_ALLOWED;
    }

    /** The end of its sentence. */
    String text() {
        return String.valueOf(explain.apply("").getMessage());
    }

    /** As it goes to another node. */
    RemoteFailure toProblem() {
        RuntimeException exception = explain.apply("");
        if (reason == CallFailure.REJECTED) {
            return new RemoteFailure(reason, Formatting.of(exception), exception, null);
        }
        ExitStatus status = exception instanceof NoSuchActorException gone
                ? gone.exitStatus().orElse(null)
                : null;
        return new RemoteFailure(
                reason, String.valueOf(exception.getMessage()), status == null ? exception.getCause() : null, status);
    }

    static Failure of(RemoteFailure problem) {
        Throwable cause = problem.cause();
        if (problem.reason() == CallFailure.REJECTED && cause != null) {
            return thrown(cause);
        }
        return new Failure(problem.reason(), failed -> {
            String text = failed + problem.text();
            return switch (problem.reason()) {
                case TIMEOUT -> new CallTimeoutException(text);
                case CRASHED -> new ActorCrashedException(text, cause);
                case NO_SUCH_ACTOR -> new NoSuchActorException(text, problem.status());
                case MAILBOX_FULL -> new MailboxFullException(text);
                case UNHANDLED -> new UnhandledRequestException(text);
                case DEADLOCK -> new DeadlockException(text);
                case START_FAILED -> new SpawnException(text, cause);
                case NO_CONNECTION -> new NoConnectionException(text);
                case BAD_MESSAGE -> new BadMessageException(text);
                case NOT_ALLOWED -> new NotAllowedException(text);
                case INTERRUPTED, REJECTED -> new ActorException(text, cause);
            };
        });
    }
}
