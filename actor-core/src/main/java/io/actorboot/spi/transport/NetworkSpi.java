package io.actorboot.spi.transport;

import io.actorboot.ActorNode;
import io.actorboot.Cancellable;
import io.actorboot.remote.Flag;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;

/** The inside of a node's network. Safe on any thread. */
public interface NetworkSpi {

    /** Returns this side of a node's network. */
    static NetworkSpi of(ActorNode node) {
        return (NetworkSpi) node.network();
    }

    /** Opens the acceptors and registers the node, unless that has been done. */
    void listen();

    /** Lets a type cross as a value of another. See {@link Stack#substitute}. */
    <T, S> void substitute(
            String name, Class<T> type, Class<S> as, Stack.Conversion<T, S> out, Stack.Conversion<S, T> in);

    /** Answers the peers that have the flag, with code that may block. */
    void serve(String service, Flag flag, UnaryOperator<Object> answer);

    /** Asks what another node serves, and blocks like a call. */
    Object ask(String node, String service, Object request);

    /** Runs quick code each time that a node has connected or is lost. */
    Cancellable onChange(Runnable listener);

    /** Gives what other nodes' clusters tell this one to a listener, with the sender's name. It must not block. */
    void onClusterMessage(BiConsumer<String, ClusterMessage> listener);

    /**
     * Tells another node's cluster something, behind what has been sent on one of the links. Without a connection it is
     * dropped, and the node is dialled.
     */
    void tell(String node, int link, ClusterMessage message);

    /** Returns among how many queues this node's senders are spread, for each other node. */
    int links();
}
