package io.actorboot.durable;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * Sets and cancels the reminders of the current process. A reminder is a timer that is stored in the database, so it
 * survives restarts. When a reminder is due, its message is sent to the component or the key that has set the reminder.
 * If the key has no process, a process is started. Inject this bean, and use it in a component's callbacks.
 *
 * <p>In a durable actor, a change to a reminder is committed together with the current step, which is the callback that
 * is running. In any other component, the change joins the current transaction. If there is no transaction, the change
 * is committed at once.
 *
 * <p>Each method throws {@link IllegalStateException} if it is called:
 *
 * <ul>
 *   <li>outside the callbacks of a component
 *   <li>in a worker of a pool, or in a process of an {@code ON_DEMAND} component
 *   <li>in a cluster, by a {@code ONE} component, or by a {@code PER_KEY} component with {@code sharded: false}
 *   <li>by a component that is not durable, in a transaction that does not belong to the {@code DataSource} that stores
 *       the reminders
 * </ul>
 *
 * <p>Only Actor Boot implements this interface.
 */
public interface Reminders {

    /**
     * Sets a reminder that sends the message to the current process after the delay. If the process has a reminder with
     * the same name, the new reminder replaces it.
     */
    void set(String name, Duration delay, Object message);

    /**
     * Sets a reminder that sends the message to the current process at the given time. If the time has already passed,
     * the message is sent soon. If the process has a reminder with the same name, the new reminder replaces it.
     */
    void set(String name, Instant due, Object message);

    /**
     * Sets a reminder that sends the message to the current process once in every period. The first message is due
     * after one period. If several periods have been missed, the message is sent only once for all of them.
     *
     * <p>If the process already has a repeating reminder with the same name and the same period, the reminder keeps its
     * next due time. So you can call this method in {@code @OnStart}.
     */
    void repeat(String name, Duration period, Object message);

    /**
     * Removes the current process's reminder with the given name, if the reminder exists. The reminder's message does
     * not reach the handler, even if the message is already in the mailbox.
     */
    void cancel(String name);

    /**
     * Returns when the current process's reminder with the given name is next due. The result is empty if the process
     * has no such reminder.
     */
    Optional<Instant> due(String name);
}
