package io.actorboot.supervision;

import io.actorboot.ActorException;
import io.actorboot.NameTakenException;
import io.actorboot.SpawnException;
import java.util.List;
import java.util.Optional;

/**
 * The applications of a node. Safe on any thread. A name that is not loaded, or a request that does not fit the
 * application's state, throws {@link ActorException}. Only the runtime implements this interface.
 */
public interface Applications {

    /**
     * Makes an application known, and runs its {@link ApplicationSpec.Callbacks#onLoad}.
     *
     * @throws NameTakenException if an application has that name
     */
    void load(ApplicationSpec spec);

    /** Forgets an application that is not running. */
    void unload(String name);

    /**
     * Starts the applications that it depends on and then its members, in order, and blocks until they have started.
     * One that is running already is left as it is.
     *
     * @throws SpawnException if a member fails to start. The application's other members are stopped by then.
     * @throws ActorException if a dependency is not loaded, or dependencies form a cycle. Nothing is started then.
     */
    void start(String name);

    /** Like {@link #start(String)}, with another mode for this run. An application that is running is refused. */
    void start(String name, ApplicationMode mode);

    /**
     * Stops the members, last first, and then the application's other processes. What is left at the stop time-out is
     * killed. Blocks until all are gone, unless it is called by one of them. Does nothing if it is not running.
     */
    void stop(String name);

    /** Like {@link #stop}, but kills all at once. */
    void stopNow(String name);

    /** Returns an application, if one of that name is loaded. */
    Optional<ApplicationInfo> info(String name);

    /** Returns all applications, in the order in which they were loaded. */
    List<ApplicationInfo> list();
}
