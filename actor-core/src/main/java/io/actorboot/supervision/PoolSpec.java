package io.actorboot.supervision;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorFactory;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.supervision.PoolActor;
import io.actorboot.internal.supervision.Stopper;
import io.actorboot.internal.support.Checks;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A pool of workers behind one address, as a factory to spawn or to make a supervisor's child. Immutable: each
 * {@code with} method returns a changed copy. The running pool is managed through the {@link Pool} contract.
 *
 * <p>Events, and messages and calls of normal priority, go to a worker with their sender. No order holds between them.
 */
public final class PoolSpec implements ActorFactory {

    private final ActorFactory worker;
    private final int size;
    private final SpawnOptions workerOptions;
    private final Duration stopTimeout;
    private final @Nullable ActorFactory behaviour;

    private PoolSpec(
            ActorFactory worker,
            int size,
            SpawnOptions workerOptions,
            Duration stopTimeout,
            @Nullable ActorFactory behaviour) {
        this.worker = requireNonNull(worker, "worker");
        this.size = size;
        this.workerOptions = Stopper.checkNoNameOrLink(workerOptions, "a pool's workers");
        this.stopTimeout = Checks.positive(stopTimeout, "stop time-out");
        this.behaviour = behaviour;
    }

    /** Returns a pool of 1 to 100,000 workers, which holds any amount of work. */
    public static PoolSpec of(ActorFactory worker, int size) {
        if (size < 1 || size > PoolActor.MAX_SIZE) {
            throw new IllegalArgumentException("a pool must have 1 to 100,000 workers, not " + size);
        }
        return new PoolSpec(worker, size, SpawnOptions.defaults(), Stopper.DEFAULT_TIMEOUT, null);
    }

    /** Lets this many messages wait for each worker, besides the one that it handles. 0 is unbounded. */
    public PoolSpec withWorkerMailboxCapacity(int capacity) {
        return new PoolSpec(worker, size, workerOptions.withMailboxCapacity(capacity), stopTimeout, behaviour);
    }

    /**
     * Replaces the options of each worker. If they set no mailbox capacity, the present one stays.
     *
     * @throws IllegalArgumentException if they set a name or a link
     */
    public PoolSpec withWorkerOptions(SpawnOptions options) {
        int capacity = options.mailboxCapacity() > 0 ? options.mailboxCapacity() : workerMailboxCapacity();
        return new PoolSpec(worker, size, options.withMailboxCapacity(capacity), stopTimeout, behaviour);
    }

    /** Sets how long workers may take to stop with the pool before they are killed. The default is 5 seconds. */
    public PoolSpec withStopTimeout(Duration timeout) {
        return new PoolSpec(worker, size, workerOptions, timeout, behaviour);
    }

    /**
     * Gives the pool an actor of its own. It starts after the workers, and gets messages and calls of high and urgent
     * priority. The events that it subscribes to go to the workers. If it crashes, so does the pool.
     */
    public PoolSpec withBehaviour(ActorFactory behaviour) {
        return new PoolSpec(worker, size, workerOptions, stopTimeout, requireNonNull(behaviour, "behaviour"));
    }

    /** Returns the factory of the workers. */
    public ActorFactory worker() {
        return worker;
    }

    /** Returns the number of workers that the pool starts with. */
    public int size() {
        return size;
    }

    /** Returns how many messages may wait for each worker, or 0 for any number. */
    public int workerMailboxCapacity() {
        return workerOptions.mailboxCapacity();
    }

    /** Returns the options of each worker. */
    public SpawnOptions workerOptions() {
        return workerOptions;
    }

    /** Returns how long workers may take to stop. */
    public Duration stopTimeout() {
        return stopTimeout;
    }

    /** Returns the factory of the pool's own actor, if one is set. */
    public Optional<ActorFactory> behaviour() {
        return Optional.ofNullable(behaviour);
    }

    @Override
    public Actor create() {
        return new PoolActor(this);
    }
}
