package io.actorboot.remote;

import io.actorboot.ActorException;
import io.actorboot.Cancellable;
import io.actorboot.NameTakenException;
import java.util.List;

/**
 * A directory in which nodes publish their network addresses and look up the addresses of other nodes.
 *
 * <p>The methods of an implementation must be thread-safe, and may block for a few seconds. If a method fails, it
 * throws an {@link ActorException} that says why. Error messages and the Observer web page use {@code toString} to name
 * the registrar.
 */
public interface Registrar {

    /**
     * Publishes the endpoints of a node. The node stays registered until the returned object is cancelled.
     *
     * @throws NameTakenException if another node has the same name
     */
    Cancellable register(String node, List<Endpoint> endpoints);

    /** Returns the endpoints of a node, with the preferred endpoint first. The list is empty if the node is unknown. */
    List<Endpoint> resolve(String node);

    /** Returns the names of the nodes that this registrar can list. */
    List<String> nodes();
}
