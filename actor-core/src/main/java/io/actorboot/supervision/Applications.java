package io.actorboot.supervision;

import io.actorboot.ActorException;
import io.actorboot.NameTakenException;
import io.actorboot.SpawnException;
import java.util.List;
import java.util.Optional;

/**
 * Loads, starts and stops the applications of a node. An application is a named group of processes that start and stop
 * together.
 *
 * <p>A method that acts on an application throws {@link ActorException} if the application is not loaded, or if the
 * application's state does not allow the action. All methods are thread-safe.
 *
 * <p>Only the runtime implements this interface.
 */
public interface Applications {

    /**
     * Loads an application, so that it can be started, and runs its {@link ApplicationSpec.Callbacks#onLoad} callback.
     *
     * @throws NameTakenException if an application with the same name is already loaded
     */
    void load(ApplicationSpec spec);

    /** Removes a loaded application from the node. The application must not be running. */
    void unload(String name);

    /**
     * Starts an application, and blocks until it has started. The applications that it depends on start first, and then
     * its members start in order. An application that is already running is left as it is.
     *
     * @throws SpawnException if a member fails to start. The application's other members are stopped before the
     *     exception is thrown.
     * @throws ActorException if a dependency is not loaded, or the dependencies form a cycle. In this case, nothing is
     *     started.
     */
    void start(String name);

    /**
     * Starts an application like {@link #start(String)}, but uses the given mode for this run in place of the spec's
     * mode.
     *
     * @throws ActorException if the application is already running
     */
    void start(String name, ApplicationMode mode);

    /**
     * Stops an application. The members stop in reverse start order, and then the application's other processes stop.
     * Any process that still runs at the stop time-out is killed. If the application is not running, nothing happens.
     *
     * <p>This method blocks until all the application's processes have ended. If one of these processes calls the
     * method, the method returns without waiting.
     */
    void stop(String name);

    /** Stops an application like {@link #stop}, but kills all its processes at once. */
    void stopNow(String name);

    /** Returns a snapshot of the application with the given name, or empty if no such application is loaded. */
    Optional<ApplicationInfo> info(String name);

    /** Returns a snapshot of each loaded application, in the order in which the applications were loaded. */
    List<ApplicationInfo> list();
}
