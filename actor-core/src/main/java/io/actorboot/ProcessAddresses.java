package io.actorboot;

import java.util.Optional;

/**
 * The name and aliases of a process. Like its {@link ActorContext}, for the process's own callbacks only. Only the
 * runtime implements this interface.
 */
public interface ProcessAddresses {

    /** Returns the process's name, if it has one. */
    Optional<String> name();

    /**
     * Takes a name of 1 to 255 bytes, and returns its ref.
     *
     * @throws NameTakenException if the name is in use
     * @throws IllegalStateException if the process has a name already
     */
    ActorRef register(String name);

    /**
     * Drops the name, if there is one. Whoever watches it gets {@link ExitStatus.Kind#UNREGISTERED}.
     *
     * @throws IllegalStateException if a supervisor keeps the name for this process
     */
    void unregister();

    /** Makes a further address for this process, which can be dropped again. */
    ActorRef createAlias();

    /**
     * Drops an alias. Whoever watches it gets {@link ExitStatus.Kind#UNREGISTERED}.
     *
     * @throws IllegalArgumentException if the ref is not a living alias of this process
     */
    void dropAlias(ActorRef alias);
}
