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

/** The settings of a node that only Actor Boot's modules make. */
public interface BuilderSpi {

    /** Returns this side of a builder. */
    static BuilderSpi of(ActorNode.Builder builder) {
        return (BuilderSpi) builder;
    }

    /** Replaces the system's time and, if it is a {@link Sequencer}, the node's threads. */
    void timeSource(TimeSource time);

    /** Shows what the processes do to a test. */
    void tap(Tap tap);

    /** Replaces the network stacks that are on the class path. */
    void stacks(List<Stack.Provider> providers);

    /** Adds a network stack to those. */
    void addStack(Stack.Provider provider);

    /** Sets the network of a node that is given none. It then has only the stacks that were added. */
    void networkOfAddedStacks(NetworkSpec spec);

    /** Leaves the acceptors closed until {@link NetworkSpi#listen()}. */
    void listenLater();

    /** Returns the network's settings, if it has been given any. */
    Optional<NetworkSpec> networkSpec();

    /** Returns the cluster's settings, if it has been given any. */
    Optional<ClusterSpec> clusterSpec();

    /** Returns the node's {@code name@host}. */
    String nodeName();
}
