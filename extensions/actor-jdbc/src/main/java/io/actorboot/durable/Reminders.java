package io.actorboot.durable;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * The stored timers of the process that is running. A reminder survives restarts, and starts its process if that is not
 * running. Inject this bean, and use it in a component's callbacks. Only Actor Boot implements this interface.
 *
 * <p>In a durable actor, a change is part of the step. In any other component, it joins the current transaction, or
 * commits at once if there is none. Each method throws {@link IllegalStateException} outside a component, in a pool's
 * worker, in an {@code ON_DEMAND} process, in a process that each node of a cluster has, and in a transaction on
 * another resource.
 */
public interface Reminders {

    /** Sends the message to this process after the delay. It replaces a reminder of the same name. */
    void set(String name, Duration delay, Object message);

    /**
     * Sends the message to this process at the time, or soon if that has passed. It replaces a reminder of the same
     * name.
     */
    void set(String name, Instant due, Object message);

    /**
     * Sends the message to this process once every period. If a reminder of this name already repeats with the same
     * period, its next time is kept, so the method is safe in {@code @OnStart}. Periods that have been missed fire
     * once.
     */
    void repeat(String name, Duration period, Object message);

    /** Removes the reminder, if there is one. It does not reach the handler, even if it is already in the mailbox. */
    void cancel(String name);

    /** Returns when the reminder is next due, or nothing if no reminder has the name. */
    Optional<Instant> due(String name);
}
