package io.actorboot.spi;

import io.actorboot.ActorFactory;
import io.actorboot.SpawnOptions;
import io.actorboot.supervision.ChildSpec;

/** A factory with default settings, which apply wherever a spawn or a child spec does not set a value. */
public interface ComponentFactory extends ActorFactory {

    /** Returns how many messages a pool holds, including those being handled. The result 0 means no limit. */
    static int poolCapacity(int workers, int workerCapacity) {
        return workerCapacity == 0 ? 0 : (int) Math.min(Integer.MAX_VALUE, workers * (workerCapacity + 1L));
    }

    /** Returns the options with this factory's defaults for the values that are not set. */
    SpawnOptions complete(SpawnOptions options);

    /** Returns the spec with this factory's defaults for the values that are not set. */
    ChildSpec complete(ChildSpec child);

    /** Returns the setting that changes the capacity, for error messages. */
    String capacitySetting();

    /**
     * Returns how many messages may wait under the component's name while it has no process. The result 0 means no
     * limit.
     */
    default int capacityWhileDown(SpawnOptions completed) {
        return completed.mailboxCapacity();
    }
}
