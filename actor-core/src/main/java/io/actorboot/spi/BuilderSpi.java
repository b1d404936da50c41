package io.actorboot.spi;

import io.actorboot.ActorNode;

/** The settings of a node that only Actor Boot's modules make. */
public interface BuilderSpi {

    /** Returns this side of a builder. */
    static BuilderSpi of(ActorNode.Builder builder) {
        return (BuilderSpi) builder;
    }

    /** Replaces the system's time. */
    void timeSource(TimeSource time);
}
