package io.actorboot;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a call, to be given later. Safe on any thread. Only the first answer counts. Only the runtime
 * implements this interface.
 */
public interface Reply {

    /** Answers the call. An answer that nobody waits for any more is a dead letter. */
    void send(@Nullable Object value);

    /**
     * Like {@link #send}, and tells whether the caller got the answer: {@link Delivery#ACCEPTED} if it did, {@link
     * Delivery#NO_SUCH_ACTOR} if it had stopped waiting, and for a caller on another node also what {@link
     * ActorRef#sendConfirmed} may give.
     */
    CompletableFuture<Delivery> sendConfirmed(@Nullable Object value);

    /** Fails the call. The caller gets an unchecked exception as it is, and any other inside an ActorException. */
    void fail(Throwable exception);

    /** Returns false once the call is answered, has failed or has passed its deadline. */
    boolean isAwaited();

    /**
     * Runs the action once if the caller gives up before it has its answer: it cancels its future, {@code Mono} or
     * coroutine, times out, is interrupted, or is lost with its node. If it has given up already, the action runs soon.
     * Cancelling does not change {@link #isAwaited}.
     *
     * <p>If a process calls this method, the action runs as a callback of that process, and so may use its fields.
     * Otherwise it runs on one of the node's threads.
     */
    void onCancel(Runnable action);
}
