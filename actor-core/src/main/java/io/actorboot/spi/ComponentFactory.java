package io.actorboot.spi;

import io.actorboot.ActorFactory;
import io.actorboot.SpawnOptions;
import io.actorboot.supervision.ChildSpec;

/** A factory that brings settings of its own, which apply wherever a spawn or a child spec sets none. */
public interface ComponentFactory extends ActorFactory {

    /** Returns how many messages a pool holds, including those being handled. The result 0 means no limit. */
    static int poolCapacity(int workers, int workerCapacity) {
        return workerCapacity == 0 ? 0 : (int) Math.min(Integer.MAX_VALUE, workers * (workerCapacity + 1L));
    }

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
