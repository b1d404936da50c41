package io.actorboot.spring;

/** How many processes an {@link ActorComponent} has, and when they are started. */
public enum Instances {
    /**
     * The component has one supervised process, or one pool, which starts with the application. The process or the pool
     * has the component's name.
     */
    ONE,
    /**
     * The component has no process at first. A process starts each time that your code spawns the component by its
     * name, or asks a supervisor to start the component.
     */
    ON_DEMAND,
    /**
     * The component is a keyed actor: it has one process for each key that is in use. The first message for a key
     * starts the key's process. In a cluster, each key has one process in the whole cluster. Other beans reach the keys
     * by injecting {@link KeyedActors}.
     */
    PER_KEY,
    /**
     * The component is a singleton: it has one process in the whole cluster, which runs on an elected node. Every node
     * reaches the process by the component's name. On a node that is not in a cluster, the component has one process,
     * as with {@link #ONE}.
     */
    ONE_PER_CLUSTER
}
