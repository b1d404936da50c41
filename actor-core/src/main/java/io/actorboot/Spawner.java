package io.actorboot;

/**
 * Starts processes. Both {@link ActorNode} and {@link ActorContext} are spawners. Each method blocks until the actor's
 * {@link Actor#onStart} has returned.
 *
 * <p>Only the runtime implements this interface.
 */
public interface Spawner {

    /**
     * Starts a process with the default options, and returns a ref for its pid. This method blocks until the actor's
     * {@link Actor#onStart} has returned.
     */
    default ActorRef spawn(ActorFactory factory) {
        return spawn(factory, SpawnOptions.defaults());
    }

    /**
     * Starts a process, and returns a ref for its pid. This method blocks until the actor's {@link Actor#onStart} has
     * returned.
     *
     * @throws SpawnException if the factory or {@code onStart} throws, the start times out, or the node is closing
     * @throws NameTakenException if the options have a name that is already in use
     */
    ActorRef spawn(ActorFactory factory, SpawnOptions options);

    /**
     * Starts a process from a {@linkplain ActorNode#registerFactory registered factory}, such as a Spring component. In
     * all other respects, this method works like {@link #spawn(ActorFactory, SpawnOptions)}.
     *
     * @throws SpawnException if no factory has the given name, or the process cannot start
     */
    ActorRef spawn(String factoryName, SpawnOptions options);
}
