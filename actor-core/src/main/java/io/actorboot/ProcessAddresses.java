package io.actorboot;

import java.util.Optional;

/**
 * Reads and changes the name and the aliases of a process. Like the {@link ActorContext}, this object works only in the
 * callbacks of its own process.
 *
 * <p>Only the runtime implements this interface.
 */
public interface ProcessAddresses {

    /** Returns the process's name, if it has one. */
    Optional<String> name();

    /**
     * Gives the process a name, and returns a ref for the name. The name has 1 to 255 bytes.
     *
     * @throws NameTakenException if the name is in use
     * @throws IllegalStateException if the process already has a name
     */
    ActorRef register(String name);

    /**
     * Removes the process's name, if it has one. Each process that links to the name or monitors it is notified with
     * the status {@link ExitStatus.Kind#UNREGISTERED}.
     *
     * @throws IllegalStateException if a supervisor has reserved the name for this process
     */
    void unregister();

    /**
     * Creates an alias, which is an additional address of this process, and returns a ref for the alias. You can remove
     * the alias with {@link #dropAlias}.
     */
    ActorRef createAlias();

    /**
     * Removes an alias of this process. Each process that links to the alias or monitors it is notified with the status
     * {@link ExitStatus.Kind#UNREGISTERED}.
     *
     * @throws IllegalArgumentException if the ref is not a current alias of this process
     */
    void dropAlias(ActorRef alias);
}
