package io.actorboot.supervision;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorFactory;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.supervision.KeyedActor;
import io.actorboot.internal.supervision.Stopper;
import io.actorboot.internal.support.Checks;
import java.time.Duration;

/**
 * A keyed actor, as a factory to spawn or to make a supervisor's child. {@link ActorRef#forKey} on its ref addresses
 * the one process for a key, which the first message starts. Immutable: each {@code with} method returns a changed
 * copy.
 */
public final class KeyedSpec implements ActorFactory {

    private final ActorFactory factory;
    private final SpawnOptions options;
    private final Duration idleTimeout;
    private final int maxActive;
    private final Duration stopTimeout;
    private final boolean sharded;
    private final int maxConcurrentStarts;

    private KeyedSpec(
            ActorFactory factory,
            SpawnOptions options,
            Duration idleTimeout,
            int maxActive,
            Duration stopTimeout,
            boolean sharded,
            int maxConcurrentStarts) {
        this.maxConcurrentStarts = Checks.notNegative(maxConcurrentStarts, "number of concurrent starts");
        this.sharded = sharded;
        this.factory = requireNonNull(factory, "factory");
        this.options = Stopper.checkNoNameOrLink(options, "a keyed actor's processes");
        this.idleTimeout = Checks.positive(idleTimeout, "idle time-out");
        this.maxActive = Checks.notNegative(maxActive, "number of active keys");
        this.stopTimeout = Checks.positive(stopTimeout, "stop time-out");
    }

    /** Returns a keyed actor whose processes the factory makes. */
    public static KeyedSpec of(ActorFactory factory) {
        return new KeyedSpec(
                factory, SpawnOptions.defaults(), Duration.ofMinutes(10), 0, Stopper.DEFAULT_TIMEOUT, true, 0);
    }

    /**
     * Stops a key's process when it has handled nothing but events and periodic timers for this long. The default is 10
     * minutes. One that is paused, has a one-shot timer or a meta-process, or owes a reply is not idle.
     */
    public KeyedSpec withIdleTimeout(Duration timeout) {
        return new KeyedSpec(factory, options, timeout, maxActive, stopTimeout, sharded, maxConcurrentStarts);
    }

    /**
     * Stops the least recently used processes past this number, once they are idle. No message is refused for it. 0,
     * the default, is no limit.
     */
    public KeyedSpec withMaxActive(int processes) {
        return new KeyedSpec(factory, options, idleTimeout, processes, stopTimeout, sharded, maxConcurrentStarts);
    }

    /**
     * Sets how many keys may run their start at the same time, on one node. The other keys wait, and their start
     * time-out begins when their start does. A key that a running start calls does not wait. With 0, the default, the
     * limit adapts to how long the starts take.
     */
    public KeyedSpec withMaxConcurrentStarts(int starts) {
        return new KeyedSpec(factory, options, idleTimeout, maxActive, stopTimeout, sharded, starts);
    }

    /**
     * Replaces the options of each key's process.
     *
     * @throws IllegalArgumentException if they set a name or a link
     */
    public KeyedSpec withOptions(SpawnOptions options) {
        return new KeyedSpec(factory, options, idleTimeout, maxActive, stopTimeout, sharded, maxConcurrentStarts);
    }

    /**
     * Sets how long a process may take to stop, with the keyed actor or as its shard moves, before it is killed. The
     * default is 5 seconds.
     */
    public KeyedSpec withStopTimeout(Duration timeout) {
        return new KeyedSpec(factory, options, idleTimeout, maxActive, timeout, sharded, maxConcurrentStarts);
    }

    /**
     * Sets whether, in a cluster, the keyed actors of one name share their keys, so that a key has one process on all
     * nodes together. By default they do. One that has no name always keeps its keys to itself.
     */
    public KeyedSpec withSharded(boolean sharded) {
        return new KeyedSpec(factory, options, idleTimeout, maxActive, stopTimeout, sharded, maxConcurrentStarts);
    }

    /** Returns whether its keys are spread over a cluster. */
    public boolean sharded() {
        return sharded;
    }

    /** Returns the factory of the keys' actors. */
    public ActorFactory factory() {
        return factory;
    }

    /** Returns the options of each key's process. */
    public SpawnOptions options() {
        return options;
    }

    /** Returns the idle time-out. */
    public Duration idleTimeout() {
        return idleTimeout;
    }

    /** Returns the number of processes past which some are stopped, or 0 for no limit. */
    public int maxActive() {
        return maxActive;
    }

    /** Returns how many keys may start at the same time, or 0 if the limit adapts. */
    public int maxConcurrentStarts() {
        return maxConcurrentStarts;
    }

    /** Returns how long a process may take to stop. */
    public Duration stopTimeout() {
        return stopTimeout;
    }

    @Override
    public Actor create() {
        return new KeyedActor(this, false);
    }
}
