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
 * Describes a keyed actor, which runs one process for each key, such as an account number. The spec is an
 * {@link ActorFactory}, so you can spawn it or make it a supervisor's child.
 *
 * <p>To reach one key, call {@link ActorRef#forKey} on the keyed actor's ref. The first message to a key starts the
 * key's process.
 *
 * <p>This class is immutable: each {@code with} method returns a changed copy.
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

    /** Returns the spec of a keyed actor that uses the factory to create the actor for each key's process. */
    public static KeyedSpec of(ActorFactory factory) {
        return new KeyedSpec(
                factory, SpawnOptions.defaults(), Duration.ofMinutes(10), 0, Stopper.DEFAULT_TIMEOUT, true, 0);
    }

    /**
     * Sets how long a key's process may be idle before it is stopped. The default is 10 minutes.
     *
     * <p>Each message or call restarts the idle time, but events from topics and messages from periodic timers do not.
     * A process is not idle while it is paused, has a pending one-shot timer, has a meta-process, still has to answer a
     * call, or streams a reply to another node.
     */
    public KeyedSpec withIdleTimeout(Duration timeout) {
        return new KeyedSpec(factory, options, timeout, maxActive, stopTimeout, sharded, maxConcurrentStarts);
    }

    /**
     * Limits how many keys have a process. If there are more processes, the least recently used processes are stopped
     * as soon as they are idle. No message is refused because of this limit. The default is 0, which means no limit.
     */
    public KeyedSpec withMaxActive(int processes) {
        return new KeyedSpec(factory, options, idleTimeout, processes, stopTimeout, sharded, maxConcurrentStarts);
    }

    /**
     * Sets how many keys may be starting at the same time on one node. The other keys wait, and the waiting time does
     * not count towards their start time-out. If a starting key calls another key on the same node, the called key
     * starts at once, despite the limit.
     *
     * <p>The default is 0, which means that the limit adapts to how long the starts take.
     */
    public KeyedSpec withMaxConcurrentStarts(int starts) {
        return new KeyedSpec(factory, options, idleTimeout, maxActive, stopTimeout, sharded, starts);
    }

    /**
     * Replaces the options that each key's process is spawned with.
     *
     * @throws IllegalArgumentException if the options set a name or a link
     */
    public KeyedSpec withOptions(SpawnOptions options) {
        return new KeyedSpec(factory, options, idleTimeout, maxActive, stopTimeout, sharded, maxConcurrentStarts);
    }

    /**
     * Sets how long a key's process may take to stop before it is killed. This time-out applies when the keyed actor
     * stops, and when the key moves to another node. The default is 5 seconds.
     */
    public KeyedSpec withStopTimeout(Duration timeout) {
        return new KeyedSpec(factory, options, idleTimeout, maxActive, timeout, sharded, maxConcurrentStarts);
    }

    /**
     * Sets whether the keys are spread over the nodes of a cluster. If true, the keyed actors that have the same name
     * on different nodes divide the keys among themselves, so each key has one process in the whole cluster. If false,
     * the same key can have a process on each node. The default is true, but the keys of a keyed actor without a name
     * are never spread.
     */
    public KeyedSpec withSharded(boolean sharded) {
        return new KeyedSpec(factory, options, idleTimeout, maxActive, stopTimeout, sharded, maxConcurrentStarts);
    }

    /** Returns whether the keys are spread over the nodes of a cluster. */
    public boolean sharded() {
        return sharded;
    }

    /** Returns the factory that creates the actor for each key's process. */
    public ActorFactory factory() {
        return factory;
    }

    /** Returns the options that each key's process is spawned with. */
    public SpawnOptions options() {
        return options;
    }

    /** Returns how long a key's process may be idle before it is stopped. */
    public Duration idleTimeout() {
        return idleTimeout;
    }

    /** Returns how many keys may have a process before the least recently used are stopped, or 0 for no limit. */
    public int maxActive() {
        return maxActive;
    }

    /** Returns how many keys may start at the same time, or 0 if the limit adapts. */
    public int maxConcurrentStarts() {
        return maxConcurrentStarts;
    }

    /** Returns how long a key's process may take to stop before it is killed. */
    public Duration stopTimeout() {
        return stopTimeout;
    }

    @Override
    public Actor create() {
        return new KeyedActor(this, false);
    }
}
