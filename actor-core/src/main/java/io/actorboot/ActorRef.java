package io.actorboot;

import io.actorboot.remote.BadMessageException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The way to reach a process, by its pid, name, alias or key. Safe on any thread. Inside a handler, that handler's
 * process is the sender. Two refs are equal when their addresses are. Only the runtime implements this interface.
 */
public interface ActorRef extends Watchable {

    /**
     * Queues a message. Never blocks, and does not throw for a missing or full target: what is refused is a dead
     * letter, and the result says why.
     *
     * @throws NullPointerException if the message is null
     * @throws BadMessageException if the target is on another node, and the message cannot cross
     */
    Delivery send(Object message);

    /**
     * Like {@link #send}, with the answer of the target's mailbox also when that is on another node. The result is
     * {@link Delivery#UNCONFIRMED} if none comes within the call time-out, or the connection ends first. The future
     * fails if the other node cannot read the message, or does not allow it.
     */
    CompletableFuture<Delivery> sendConfirmed(Object message);

    /**
     * Queues a request and blocks until the reply.
     *
     * @throws CallRejectedException if the handler answers with one
     * @throws ActorException at once if the target is missing, full, has no handler, crashes or ends, or if the call
     *     would deadlock; and after the time-out
     * @throws IllegalStateException on a thread that must not block, such as a Netty event loop
     */
    <R extends @Nullable Object> R call(Request<R> request);

    /** Like {@link #call(Request)}, for a request that does not declare its reply. */
    <R> R call(Object request, Class<R> replyType);

    /**
     * Like {@link #call(Request)}, without blocking: a failure fails the future. Code chained on the future runs
     * outside every process; chain with {@link ActorContext#executor()} to come back in. Cancelling the future does
     * not withdraw the request.
     */
    <R extends @Nullable Object> CompletableFuture<R> callAsync(Request<R> request);

    /** Like {@link #callAsync(Request)}, for a request that does not declare its reply. */
    <R> CompletableFuture<R> callAsync(Object request, Class<R> replyType);

    /**
     * Returns this ref behind an {@link ActorContract} interface.
     *
     * @throws IllegalArgumentException if the type is not a valid contract
     */
    <C> C as(Class<C> contract);

    /** Returns an equal ref whose calls have this time-out, which must be positive. */
    ActorRef withTimeout(Duration timeout);

    /** Returns an equal ref whose messages and calls have this priority. */
    ActorRef withPriority(MessagePriority priority);

    /** Returns an equal ref whose messages to another node may overtake each other, and so use all of the links. */
    ActorRef unordered();

    /**
     * Returns the ref of one key of this keyed actor. The first message to it starts the key's process.
     *
     * @throws IllegalArgumentException if the key is longer than 1,024 bytes, or this ref is a key's already
     */
    ActorRef forKey(String key);

    /** Returns the pid, name, alias or key that this ref sends to. */
    Address address();
}
