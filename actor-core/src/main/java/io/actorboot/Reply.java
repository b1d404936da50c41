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
}
