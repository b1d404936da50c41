package io.actorboot.spi;

import io.actorboot.ActorFactory;
import io.actorboot.SpawnOptions;
import io.actorboot.supervision.ChildSpec;

/** A factory that brings settings of its own, which apply wherever a spawn or a child spec sets none. */
public interface ComponentFactory extends ActorFactory {

    /** Fills in what the options leave open. */
    SpawnOptions complete(SpawnOptions options);

    /** Fills in what the spec leaves open. */
    ChildSpec complete(ChildSpec child);

    /** Returns the setting that changes the capacity, for error messages. */
    String capacitySetting();

    /** Returns how much mail may wait under its name while it has no process, or 0 for any amount. */
    default int capacityWhileDown(SpawnOptions completed) {
        return completed.mailboxCapacity();
    }
}
