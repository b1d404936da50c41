package io.actorboot.spi.testing;

import io.actorboot.Actor;
import io.actorboot.ActorNode;
import java.util.Optional;
import java.util.Set;

/** A bean that makes a Spring application run only some of its components, for a test. */
public interface ComponentSlice {
    /**
     * Returns whether the component of this class is replaced. A replaced component keeps its name, its contracts and
     * its supervisor.
     */
    boolean replaces(String name, Class<?> component);

    /** Makes the actor for one process of a replaced component, which subscribes to the given topics. */
    Actor substitute(String component, Class<?> type, Set<String> topics);

    /** Returns the second node, if the test runs its keyed actors and singletons there. */
    Optional<ActorNode> remoteNode();

    /** Takes the step that starts the components, so that the test can run it when it wants to. */
    void defer(Runnable start);
}
