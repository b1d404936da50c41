package io.actorboot.spring;

import io.actorboot.ActorRef;

/**
 * The keys of a {@link Instances#PER_KEY} component, for injection. Safe on any thread. What it returns costs little,
 * starts nothing by itself, and stays valid from one process of the key to the next. Only the runtime implements this
 * interface.
 *
 * @param <C> one of the component's contracts or, if it has none, {@link ActorRef}
 */
public interface KeyedActors<C> {

    /**
     * Returns a key's actor behind its contract.
     *
     * @throws IllegalArgumentException if the key is longer than 1,024 bytes
     */
    C get(String key);

    /** Like {@link #get}, for the key's ref. */
    ActorRef ref(String key);
}
