package io.actorboot.supervision;

import io.actorboot.ActorContract;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.SpawnException;
import java.util.List;

/**
 * Manages a running supervisor: {@code ref.as(Supervisor.class)}. Each method is a blocking call, which waits for a
 * restart that is under way and for the start or stop that it asks for; {@link ActorRef#withTimeout} allows it more
 * time. A request that makes no sense throws {@link CallRejectedException}, and a failed start {@link SpawnException}.
 * Neither harms the supervisor. Changes last until the supervisor itself is restarted. Only the runtime implements this
 * interface.
 */
@ActorContract
public interface Supervisor {

    /**
     * Starts a child that has stopped or, under simple-one-for-one, a new instance of a template.
     *
     * @param args its arguments for this start and later restarts; with none, it keeps those that it has
     * @return the ref of the new pid
     */
    ActorRef startChild(String name, Object... args);

    /** Adds a child as the last and starts it or, under simple-one-for-one, adds a template. */
    void addChild(ChildSpec child);

    /** Stops a child, or all instances of a template, and forgets its spec. */
    void removeChild(String name);

    /** Stops a child, or all instances of a template, and keeps it from being started. */
    void disableChild(String name);

    /** Starts a disabled child again, or allows instances of a template again. */
    void enableChild(String name);

    /** Lists the children in order or, under simple-one-for-one, the instances. */
    List<ChildInfo> children();
}
