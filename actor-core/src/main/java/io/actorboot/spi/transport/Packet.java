package io.actorboot.spi.transport;

import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.Watchable;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What one node tells another. An id belongs to the node that asks, and is never 0. A {@code from} of null is code
 * outside every process, and a {@code to} of null is the node itself, whose message is then an {@link NodeRequest}.
 */
public sealed interface Packet {

    /** Returns the value that a codec must encode, if there is one. */
    default @Nullable Object body() {
        return null;
    }

    /** Returns whether it is mail, which is refused when too much waits. The runtime's own errands are not. */
    default boolean isUserMessage() {
        return (this instanceof Send || this instanceof Call || this instanceof Published)
                && !(body() instanceof NodeRequest.SendExit
                        || body() instanceof NodeRequest.CloseTopic
                        || body() instanceof NodeRequest.ForCluster);
    }

    /**
     * A one-way message.
     *
     * @param receipt the id of the {@link Answer} that is to bring the {@link Delivery}, or 0 for none
     * @param isEvent whether the body is a forwarded event, which is to be handled as one
     * @param context the sender's MDC and trace
     */
    record Send(
            long receipt,
            @Nullable ActorRef from,
            @Nullable ActorRef to,
            MessagePriority priority,
            boolean isEvent,
            Map<String, String> context,
            @Nullable Object body)
            implements Packet {}

    /**
     * A request, which gets an {@link Answer} or a {@link Failed}.
     *
     * @param deadline on the clock of the node that holds the packet; it travels as the time left
     */
    record Call(
            long id,
            long deadline,
            @Nullable ActorRef from,
            @Nullable ActorRef to,
            MessagePriority priority,
            Map<String, String> context,
            @Nullable Object body)
            implements Packet {}

    /** A reply, or a receipt. It may ask for a receipt itself. */
    record Answer(long id, long receipt, @Nullable Object body) implements Packet {}

    /** Why a call or a watch has failed. */
    record Failed(long id, @Nullable RemoteFailure body) implements Packet {}

    /** Asks for a {@link Notice} about a ref, or for that and the events of a topic. */
    record Watch(long id, @Nullable Watchable body) implements Packet {}

    /** The target exists. For a topic, it tells how that delivers. */
    record Watching(long id, int buffer, MessagePriority priority) implements Packet {}

    /** Nobody is interested any more. */
    record Unwatch(long id) implements Packet {}

    /** The target has ended, and so has the watch. */
    record Notice(long id, @Nullable ExitStatus body) implements Packet {}

    /** An event for all of a node's subscribers. */
    record Published(
            long id,
            @Nullable ActorRef from,
            long sequence,
            Instant at,
            boolean isReplayed,
            @Nullable Object body) implements Packet {}
}
