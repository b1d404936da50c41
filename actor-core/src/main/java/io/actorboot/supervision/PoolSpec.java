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
 * Describes a pool, which is several worker processes behind one address. The spec is an {@link ActorFactory}, so you
 * can spawn it or make it a supervisor's child. To manage the running pool, use the {@link Pool} contract.
 *
 * <p>The pool passes each event, and each message or call of normal priority, to one worker. The worker sees the
 * original sender. The messages may be handled in any order. Messages and calls of a higher priority go to the pool's
 * {@linkplain #withBehaviour behaviour} instead.
 *
 * <p>This class is immutable: each {@code with} method returns a changed copy.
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

    /** Returns the spec of a pool with 1 to 100,000 workers. The pool has no limit on waiting messages. */
    public static PoolSpec of(ActorFactory worker, int size) {
        if (size < 1 || size > PoolActor.MAX_SIZE) {
            throw new IllegalArgumentException("a pool must have 1 to 100,000 workers, not " + size);
        }
        return new PoolSpec(worker, size, SpawnOptions.defaults(), Stopper.DEFAULT_TIMEOUT, null);
    }

    /**
     * Sets how many messages may wait for each worker, in addition to the message that the worker is handling. The
     * default is 0, which means no limit.
     */
    public PoolSpec withWorkerMailboxCapacity(int capacity) {
        return new PoolSpec(worker, size, workerOptions.withMailboxCapacity(capacity), stopTimeout, behaviour);
    }

    /**
     * Replaces the options that each worker is spawned with. If the new options set no mailbox capacity, the current
     * capacity is kept.
     *
     * @throws IllegalArgumentException if the options set a name or a link
     */
    public PoolSpec withWorkerOptions(SpawnOptions options) {
        int capacity = options.mailboxCapacity() > 0 ? options.mailboxCapacity() : workerMailboxCapacity();
        return new PoolSpec(worker, size, options.withMailboxCapacity(capacity), stopTimeout, behaviour);
    }

    /**
     * Sets how long the workers may take to stop when the pool stops. After this time, the workers are killed. The
     * default is 5 seconds.
     */
    public PoolSpec withStopTimeout(Duration timeout) {
        return new PoolSpec(worker, size, workerOptions, timeout, behaviour);
    }

    /**
     * Gives the pool a behaviour, which is an actor that runs in the pool's own process. The behaviour starts after the
     * workers, and gets the messages and calls that have high or urgent priority. If the behaviour subscribes to a
     * topic, the events go to the workers. If the behaviour crashes, the pool crashes too.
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

    /** Returns how many messages may wait for each worker, or 0 for no limit. */
    public int workerMailboxCapacity() {
        return workerOptions.mailboxCapacity();
    }

    /** Returns the options that each worker is spawned with. */
    public SpawnOptions workerOptions() {
        return workerOptions;
    }

    /** Returns how long the workers may take to stop before they are killed. */
    public Duration stopTimeout() {
        return stopTimeout;
    }

    /** Returns the factory of the pool's {@linkplain #withBehaviour behaviour}, if a behaviour is set. */
    public Optional<ActorFactory> behaviour() {
        return Optional.ofNullable(behaviour);
    }

    @Override
    public Actor create() {
        return new PoolActor(this);
    }
}
