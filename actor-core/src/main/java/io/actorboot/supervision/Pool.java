package io.actorboot.supervision;

import io.actorboot.ActorContract;
import io.actorboot.CallRejectedException;
import io.actorboot.SpawnException;

/**
 * Reads and changes the number of workers in a running pool. To get this contract, call {@code ref.as(Pool.class)} on
 * the pool's ref.
 *
 * <p>Each method is a blocking call. The call does not wait for the messages that are queued for the workers. If a
 * count is invalid, the method throws {@link CallRejectedException}. A change lasts until the pool itself is restarted.
 *
 * <p>Only the runtime implements this interface.
 */
@ActorContract
public interface Pool {

    /** Returns the number of workers, including workers that are being replaced. */
    int size();

    /**
     * Adds workers, waits until they have started, and returns the new size of the pool.
     *
     * @throws SpawnException if a worker fails to start. In this case, no worker is added.
     */
    int addWorkers(int count);

    /**
     * Removes workers, and returns the new size of the pool. At least one worker must remain. Each removed worker ends
     * when it has finished its work.
     */
    int removeWorkers(int count);
}
