package io.actorboot;

/**
 * Starts processes. Each method blocks until the actor's {@link Actor#onStart} has returned. Only the runtime
 * implements this interface.
 */
public interface Spawner {

    /** Starts a process with the default options. */
    default ActorRef spawn(ActorFactory factory) {
        return spawn(factory, SpawnOptions.defaults());
    }

    /**
     * Starts a process and returns the ref of its pid.
     *
     * @throws SpawnException if the factory or {@code onStart} throws, the start time-out passes or the node is closing
     * @throws NameTakenException if the options name a process and that name is in use
     */
    ActorRef spawn(ActorFactory factory, SpawnOptions options);

    /**
     * Starts a process from a {@linkplain ActorNode#registerFactory registered factory}, such as a Spring component.
     *
     * @throws SpawnException also if no factory has that name
     */
    ActorRef spawn(String factoryName, SpawnOptions options);
}
