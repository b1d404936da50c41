package io.actorboot.spi;

import io.actorboot.supervision.KeyedSpec;

/** An actor whose mail for a key goes to that key's process. See {@link Keys}. */
public interface KeyingActor extends SupervisingActor {

    /** Returns the spec of the keyed actor. */
    KeyedSpec spec();
}
