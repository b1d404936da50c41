package io.actorboot;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Answers a call later, for example after its handler has returned. A handler gets this object from
 * {@link ActorContext#deferReply()}. Only the first answer reaches the caller. All methods are thread-safe.
 *
 * <p>Only the runtime implements this interface.
 */
public interface Reply {

    /**
     * Answers the call with a value. If the caller has stopped waiting, the answer becomes a
     * {@linkplain DeadLetter dead letter}.
     */
    void send(@Nullable Object value);

    /**
     * Answers the call like {@link #send}, and reports whether the caller got the answer. The result is
     * {@link Delivery#ACCEPTED} if the caller got the answer, and {@link Delivery#NO_SUCH_ACTOR} if the caller had
     * stopped waiting. If the caller is on another node, the other results of {@link ActorRef#sendConfirmed} are
     * possible too.
     */
    CompletableFuture<Delivery> sendConfirmed(@Nullable Object value);

    /**
     * Fails the call with an exception. The caller gets a {@link RuntimeException} unchanged, and any other exception
     * as the cause of an {@link ActorException}.
     */
    void fail(Throwable exception);

    /**
     * Returns whether the call still waits for its answer. The result is false after the call has been answered, has
     * failed or has timed out.
     */
    boolean isAwaited();

    /**
     * Registers an action that runs once if the caller gives up before it has its answer. A caller gives up when it
     * cancels its future, {@code Mono} or coroutine, when it times out or is interrupted, and when its node is lost. If
     * the caller has already given up, the action runs soon. A caller's cancellation does not change the result of
     * {@link #isAwaited}.
     *
     * <p>If a process calls this method, the action runs as a callback of that process, and so may use the actor's
     * fields. Otherwise the action runs on one of the node's threads.
     */
    void onCancel(Runnable action);
}
