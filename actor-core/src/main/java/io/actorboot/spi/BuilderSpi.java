package io.actorboot.spi;

import io.actorboot.ActorNode;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.spi.testing.Sequencer;
import io.actorboot.spi.testing.Tap;
import io.actorboot.spi.transport.NetworkSpi;
import io.actorboot.spi.transport.Stack;
import java.util.List;
import java.util.Optional;

/** The settings of a node that only Actor Boot's own modules can change. */
public interface BuilderSpi {

    /** Returns the internal interface of a builder. */
    static BuilderSpi of(ActorNode.Builder builder) {
        return (BuilderSpi) builder;
    }

    /** Replaces the system's time and, if it is a {@link Sequencer}, the node's threads. */
    void timeSource(TimeSource time);

    /** Lets a test see what the processes do. */
    void tap(Tap tap);

    /** Replaces the network stacks that are on the class path. */
    void stacks(List<Stack.Provider> providers);

    /** Adds one more network stack. */
    void addStack(Stack.Provider provider);

    /**
     * Sets the network settings to use if the node is given none. The node then has only the stacks that were added.
     */
    void networkOfAddedStacks(NetworkSpec spec);

    /** Leaves the acceptors closed until {@link NetworkSpi#listen()}. */
    void listenLater();

    /** Returns the network's settings, if it has been given any. */
    Optional<NetworkSpec> networkSpec();

    /** Returns the cluster's settings, if it has been given any. */
    Optional<ClusterSpec> clusterSpec();

    /** Returns a builder for another node, with the same time-outs, environment, log level and class loader. */
    ActorNode.Builder copyAs(String name);

    /** Returns the node's {@code name@host}. */
    String nodeName();
}
