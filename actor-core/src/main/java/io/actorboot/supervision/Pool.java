package io.actorboot.supervision;

import io.actorboot.ActorContract;
import io.actorboot.CallRejectedException;
import io.actorboot.SpawnException;

/**
 * Manages a running pool: {@code ref.as(Pool.class)}. Each method is a blocking call, which does not queue behind the
 * pool's work. A number that makes no sense throws {@link CallRejectedException}. Changes last until the pool itself is
 * restarted. Only the runtime implements this interface.
 */
@ActorContract
public interface Pool {

    /** Returns the number of workers, those that are being replaced included. */
    int size();

    /**
     * Starts more workers, waits for them, and returns the new size.
     *
     * @throws SpawnException if one fails to start. None is added then.
     */
    int addWorkers(int count);

    /** Takes workers out, leaving at least one, and returns the new size. Each ends when it has finished its work. */
    int removeWorkers(int count);
}
