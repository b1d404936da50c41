package io.actorboot;

import io.actorboot.remote.BadMessageException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A reference through which you send messages and calls to a process. A ref addresses the process by its pid, name,
 * alias or key. If you use a ref inside a handler, the handler's process is the sender.
 *
 * <p>All methods are thread-safe. Two refs are equal if their addresses are equal.
 *
 * <p>Only the runtime implements this interface.
 */
public interface ActorRef extends Watchable {

    /**
     * Sends a one-way message. This method does not wait, and does not throw if the target is missing or its mailbox is
     * full. A refused message becomes a {@linkplain DeadLetter dead letter}, and the result says why the message was
     * refused.
     *
     * <p>A send does wait in two rare cases. If the sending process has switched on
     * {@link io.actorboot.remote.RemoteSends#confirm}, a send to another node waits for that node's answer. If the
     * target is a connection, such as a WebSocket client, sending a string or byte array of 4 KB or more can wait for
     * about 200 ms. This happens only while the node has too much outgoing data that it has not begun to write.
     *
     * @throws NullPointerException if the message is null
     * @throws BadMessageException if the target is on another node, and the message cannot be sent over the network
     */
    Delivery send(Object message);

    /**
     * Sends a one-way message like {@link #send}, and reports whether the target's mailbox has accepted the message,
     * even if the target is on another node.
     *
     * <p>The result is {@link Delivery#UNCONFIRMED} if the other node does not answer within the call time-out, or if
     * the connection ends before the answer arrives. The future fails if the other node cannot read the message or does
     * not allow it.
     */
    CompletableFuture<Delivery> sendConfirmed(Object message);

    /**
     * Sends a request, blocks until the reply arrives, and returns the reply.
     *
     * @throws CallRejectedException if the handler rejects the request
     * @throws ActorException if no reply arrives within the time-out. It is thrown without waiting for the time-out if
     *     the target is missing, has a full mailbox, has no handler for the request, crashes or ends, or if the call
     *     would deadlock.
     * @throws IllegalStateException if the current thread must not block, as on a Netty event loop
     */
    <R extends @Nullable Object> R call(Request<R> request);

    /**
     * Sends a request and blocks until the reply arrives, like {@link #call(Request)}. Use this method for a request
     * that does not implement {@link Request}, and so does not declare the type of its reply.
     */
    <R> R call(Object request, Class<R> replyType);

    /**
     * Sends a request, and returns a future of the reply without blocking. If the call fails, the future fails with the
     * exception that {@link #call(Request)} would throw. Cancelling the future does not withdraw the request.
     *
     * <p>Code that is chained on the future runs outside any process, so it must not use an actor's fields. To run such
     * code as a callback of a process, pass {@link ActorContext#executor()} to a method such as
     * {@code thenAcceptAsync}.
     */
    <R extends @Nullable Object> CompletableFuture<R> callAsync(Request<R> request);

    /**
     * Sends a request and returns a future of the reply, like {@link #callAsync(Request)}. Use this method for a
     * request that does not implement {@link Request}, and so does not declare the type of its reply.
     */
    <R> CompletableFuture<R> callAsync(Object request, Class<R> replyType);

    /**
     * Returns a proxy that implements an {@link ActorContract} interface. Each method of the proxy sends a message
     * through this ref.
     *
     * @throws IllegalArgumentException if the type is not a valid contract
     */
    <C> C as(Class<C> contract);

    /**
     * Returns a copy of this ref whose calls have the given time-out. The time-out must be positive. The copy is equal
     * to this ref.
     */
    ActorRef withTimeout(Duration timeout);

    /** Returns a copy of this ref whose messages and calls have the given priority. The copy is equal to this ref. */
    ActorRef withPriority(MessagePriority priority);

    /**
     * Returns a copy of this ref whose messages to another node may arrive in any order. The messages are then spread
     * over all TCP connections to that node, instead of sharing one. The copy is equal to this ref.
     */
    ActorRef unordered();

    /**
     * Returns a ref for one key of the keyed actor that this ref reaches. The first message to the returned ref starts
     * the key's process.
     *
     * @throws IllegalArgumentException if the key is longer than 1,024 bytes, or this ref already addresses a key
     */
    ActorRef forKey(String key);

    /** Returns the pid, name, alias or key that this ref sends to. */
    Address address();
}
