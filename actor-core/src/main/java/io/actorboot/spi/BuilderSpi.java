package io.actorboot.spi;

import io.actorboot.ActorNode;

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
}
