package io.actorboot.spi.transport;

import io.actorboot.ActorNode;
import io.actorboot.Cancellable;
import io.actorboot.remote.Flag;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** The internal operations of a node's network. Safe on any thread. */
public interface NetworkSpi {

    /** Returns the internal interface of a node's network. */
    static NetworkSpi of(ActorNode node) {
        return (NetworkSpi) node.network();
    }

    /** Opens the acceptors and registers the node, unless that has been done. */
    void listen();

    /** Lets a type be sent as a value of another type. See {@link Stack#substitute}. */
    <T, S> void substitute(
            String name, Class<T> type, Class<S> as, Stack.Conversion<T, S> out, Stack.Conversion<S, T> in);

    /** Gives a library's type an encoding. See {@link Stack#substituteByDefault}. */
    <T, S> void substituteByDefault(
            String name, Class<T> type, Class<S> as, Stack.Conversion<T, S> out, Stack.Conversion<S, T> in);

    /** See {@link Stack#registerRejection}. */
    void registerRejection(Class<?> type);

    /** Offers a service to the peers that have the flag. The code that answers may block. */
    void serve(String service, Flag flag, UnaryOperator<Object> answer);

    /** Sends a request to a service of another node, and blocks like a call. */
    Object ask(String node, String service, Object request);

    /** Runs quick code each time that a node has connected or is lost. */
    Cancellable onChange(Runnable listener);

    /**
     * Passes the messages of other nodes' clusters to a listener, with the sender's name. The listener must not block.
     */
    void onClusterMessage(BiConsumer<String, ClusterMessage> listener);

    /**
     * Sends a message to another node's cluster, behind what has been sent on the given link. If there is no
     * connection, the message is dropped and the node is dialled.
     */
    void tell(String node, int link, ClusterMessage message);

    /**
     * Asks the callers of the calls that this node has passed on to a shard's next owner to get their answers from that
     * owner. Only the nodes that pass the test are involved.
     */
    void rerouteCalls(String owner, Predicate<String> understands);

    /** Dials a node, unless it is connected. The future completes when it is connected or the attempt has failed. */
    CompletableFuture<?> dial(String node);

    /** Returns the nodes that have been lost within the last day, newest first, up to 100. */
    List<LostNode> lostNodes();

    /** Removes a node from the {@link #lostNodes()}. */
    void forgetLost(String node);

    /** Returns the number of links to each other node. This node's senders are spread over the links. */
    int links();

    /** Returns how many calls, receipts and watches the connections of this node keep open, in either direction. */
    int openRequests();
}
