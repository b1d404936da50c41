package io.actorboot.spring;

/** How many processes a component has, and who starts them. */
public enum Instances {
    /** One supervised process, or a pool, under the component's name, started with the application. */
    ONE,
    /** None until code spawns one by the component's name, or a supervisor is asked to. */
    ON_DEMAND,
    /**
     * One for each key that is in use, started by its first message. Other beans inject {@link KeyedActors}. In a
     * cluster, one on all nodes together.
     */
    PER_KEY,
    /**
     * One in the whole cluster, on an elected node, and reached under the component's name on each. On a lone node
     * it is {@link #ONE}.
     */
    ONE_PER_CLUSTER
}
