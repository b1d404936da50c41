package io.actorboot.spring;

import io.actorboot.ActorRef;

/**
 * Gives access to the keys of a {@link Instances#PER_KEY} component. Inject this interface into the beans that use the
 * component.
 *
 * <p>The contracts and refs that this interface returns are cheap to create. Getting a contract or a ref does not start
 * the key's process: the first message does. Both stay valid when the key's process ends and another process takes its
 * place.
 *
 * <p>Safe on any thread. Only the runtime implements this interface.
 *
 * @param <C> one of the component's contracts, or {@link ActorRef} if the component has no contract
 */
public interface KeyedActors<C> {

    /**
     * Returns a proxy that implements the contract. Each method of the proxy sends its message to the key's process. If
     * {@code C} is {@link ActorRef}, the result is the key's ref.
     *
     * @throws IllegalArgumentException if the key is longer than 1,024 bytes
     */
    C get(String key);

    /**
     * Returns the ref of a key. Messages to the ref go to the key's process.
     *
     * @throws IllegalArgumentException if the key is longer than 1,024 bytes
     */
    ActorRef ref(String key);
}
