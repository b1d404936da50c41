package io.actorboot.internal.spi;

import io.actorboot.supervision.KeyedSpec;

/** An actor whose messages for a key go to the process of that key. See {@link Keys}. */
public interface KeyingActor extends RoutingActor {

    /** Returns the spec of the keyed actor. */
    KeyedSpec spec();

    /**
     * Returns whether there is only one process, which gets the messages for the actor's name and starts without
     * waiting for a message.
     */
    boolean isSingleton();
}
