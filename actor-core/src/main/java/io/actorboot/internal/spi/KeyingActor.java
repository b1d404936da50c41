package io.actorboot.internal.spi;

import io.actorboot.supervision.KeyedSpec;

/** An actor whose mail for a key goes to that key's process. See {@link Keys}. */
public interface KeyingActor extends RoutingActor {

    /** Returns the spec of the keyed actor. */
    KeyedSpec spec();

    /** Returns whether it has only one process, which gets the mail for its name and starts without any. */
    boolean isSingleton();
}
