package io.actorboot.spi.transport;

import io.actorboot.ActorNode;
import io.actorboot.remote.NetworkSpec;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** What a stack needs of its node. Safe on any thread. */
public interface StackHost {

    /** Returns the node. Its network has the routes and the registrar. */
    ActorNode node();

    /** Returns the settings. */
    NetworkSpec spec();

    /** Returns the number that distinguishes this start of the node from its other starts. */
    long incarnation();

    /** Returns the cookie as it is now. */
    String cookie();

    /** Returns the logger for lines that are not about one particular connection. */
    Logger log();

    /** Returns the contracts of the actors that the node has run. */
    Set<Class<?>> contracts();

    /** Returns the present connection to a node, and starts to dial if there is none. Null once the node has closed. */
    @Nullable
    Connection connectionTo(String node);

    /**
     * Like {@link #connectionTo}, for a node that has dialled this node. A new connection belongs to the given
     * stack, and does not dial.
     */
    @Nullable
    Connection admit(String node, Stack stack);
}
