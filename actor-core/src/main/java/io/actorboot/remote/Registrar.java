package io.actorboot.remote;

import io.actorboot.ActorException;
import io.actorboot.Cancellable;
import io.actorboot.NameTakenException;
import java.util.List;

/**
 * Knows where nodes can be reached. Its methods may block for a few seconds, and must be safe on any thread. They fail
 * with an {@link ActorException} that says why. Its {@code toString} names it in errors and in the Observer.
 */
public interface Registrar {

    /**
     * Announces a node until the result is cancelled.
     *
     * @throws NameTakenException if another node has the name
     */
    Cancellable register(String node, List<Endpoint> endpoints);

    /** Returns the endpoints of a node, best first, or none if it is not known. */
    List<Endpoint> resolve(String node);

    /** Returns the names of the nodes that it can list. */
    List<String> nodes();
}
