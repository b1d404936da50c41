package io.actorboot.supervision;

import io.actorboot.ActorContract;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.SpawnException;
import java.util.List;

/**
 * Starts, stops and lists the children of a running supervisor. To get this contract, call
 * {@code ref.as(Supervisor.class)} on the supervisor's ref.
 *
 * <p>Each method is a blocking call. The call first waits for any restart that is in progress, and then for the start
 * or stop that it has asked for. If this can take longer than the call time-out, which is 5 seconds by default, set a
 * longer time-out with {@link ActorRef#withTimeout}.
 *
 * <p>An invalid request throws {@link CallRejectedException}, and a failed start throws {@link SpawnException}. In both
 * cases, the supervisor keeps running. A change lasts until the supervisor itself is restarted.
 *
 * <p>Only the runtime implements this interface.
 */
@ActorContract
public interface Supervisor {

    /**
     * Starts a child that has stopped. Under {@link Strategy#SIMPLE_ONE_FOR_ONE}, starts a new instance of the template
     * with the given name.
     *
     * @param args the child's arguments for this start and for later restarts. If you pass no arguments, the child
     *     keeps its current arguments.
     * @return a ref for the pid of the new process
     */
    ActorRef startChild(String name, Object... args);

    /**
     * Adds a child after the existing children, and starts the child. Under {@link Strategy#SIMPLE_ONE_FOR_ONE}, adds a
     * template and starts nothing.
     */
    void addChild(ChildSpec child);

    /**
     * Stops a child, and removes its spec from the supervisor. Under {@link Strategy#SIMPLE_ONE_FOR_ONE}, stops all
     * instances of the template, and removes the template.
     */
    void removeChild(String name);

    /**
     * Stops a child, and prevents it from starting until you call {@link #enableChild}. Under
     * {@link Strategy#SIMPLE_ONE_FOR_ONE}, stops all instances of the template, and prevents new instances.
     */
    void disableChild(String name);

    /**
     * Starts a disabled child again. Under {@link Strategy#SIMPLE_ONE_FOR_ONE}, allows new instances of the template
     * again.
     */
    void enableChild(String name);

    /** Returns the children in start order. Under {@link Strategy#SIMPLE_ONE_FOR_ONE}, returns the instances. */
    List<ChildInfo> children();
}
