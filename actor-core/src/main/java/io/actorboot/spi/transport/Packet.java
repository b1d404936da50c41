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
 * What one node sends to another. An id is chosen by the node that asks, and is never 0. If {@code from} is null, the
 * sender is code outside every process. If {@code to} is null, the target is the node itself, and the body is a
 * {@link NodeRequest} or a {@link GroupMessage}.
 */
public sealed interface Packet {

    /** Returns the value that a codec must encode, if there is one. */
    default @Nullable Object body() {
        return null;
    }

    /**
     * Returns whether this is a user's message, which is refused if too much is queued. The runtime's own are never
     * refused.
     */
    default boolean isUserMessage() {
        return (this instanceof Send || this instanceof Call || this instanceof Published || this instanceof Element)
                && !(body() instanceof NodeRequest.SendExit
                        || body() instanceof NodeRequest.CloseTopic
                        || body() instanceof NodeRequest.Reroute
                        || body() instanceof NodeRequest.ForCluster
                        || (body() instanceof GroupMessage && !(body() instanceof GroupMessage.Publish)));
    }

    /** Returns whether the packet must arrive behind all earlier packets on its link, whoever has sent them. */
    default boolean isBarrier() {
        return body() instanceof NodeRequest.ForCluster(ClusterMessage message)
                && (message instanceof ClusterMessage.Retiring || message instanceof ClusterMessage.Cleared);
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
     * @param deadline the deadline on the clock of the node that holds the packet. It travels as the time that is left.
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

    /** Why a call, a watch or a stream has failed. */
    record Failed(long id, @Nullable RemoteFailure body) implements Packet {}

    /** Asks for a {@link Notice} when a ref's process or a topic ends. For a topic, it also asks for the events. */
    record Watch(long id, @Nullable Watchable body) implements Packet {}

    /** Confirms that the target of a watch exists. For a topic, it also says how the topic delivers events. */
    record Watching(long id, int buffer, MessagePriority priority) implements Packet {}

    /** Ends a watch that no process needs any more. */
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

    /** One element of a stream. Only a node of {@linkplain Connection#revision revision} 1 gets it. */
    record Element(long id, @Nullable Object body) implements Packet {}

    /** A signal about a stream or a call. Only a node of {@linkplain Connection#revision revision} 1 gets it. */
    record Control(long id, Kind kind, long value) implements Packet {

        /** The signals. Their order is their number on the wire. The value is 0 unless a constant explains it. */
        public enum Kind {
            /** Opens a stream under this id. The value is the number of a {@link StreamOffer}. */
            SUBSCRIBE,
            /** The subscriber has room for so many more elements. The first request may be for none. */
            REQUEST,
            /** The subscriber wants no more elements. */
            CANCEL,
            /** The stream has no more elements. */
            COMPLETE,
            /** Asks the caller to say when it gives up the call with this id. */
            WATCH_CALL,
            /** The caller has given up the call. */
            CALL_CANCELLED
        }
    }
}
