package io.actorboot.durable.internal.store;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An outbox message or a reminder.
 *
 * @param id for an outbox message, the database's number, which gives the order. For a reminder, a mark that changes
 *     whenever the reminder is set
 * @param target who gets the message
 * @param reminder the reminder's name, or null for an outbox message
 * @param origin tells apart the actors and transactions that have sent outbox messages
 * @param dueAt when a reminder is due, or when an outbox message was sent
 * @param period the period of a repeating reminder, or 0
 * @param attempts how often the message has crashed its handler
 * @param payload the content
 */
public record MessageRow(
        long id,
        ActorId target,
        @Nullable String reminder,
        long origin,
        long dueAt,
        long period,
        int attempts,
        Payload payload) {

    public static MessageRow outbox(ActorId target, long origin, long now, Payload payload) {
        return new MessageRow(0, target, null, origin, now, 0, 0, payload);
    }

    public static MessageRow reminder(ActorId target, String name, long dueAt, long period, Payload payload) {
        return new MessageRow(Marks.next(), target, name, 0, dueAt, period, 0, payload);
    }

    public boolean isReminder() {
        return reminder != null;
    }

    public MessageRow with(long newId, int newAttempts, Payload newPayload) {
        return new MessageRow(newId, target, reminder, origin, dueAt, period, newAttempts, newPayload);
    }

    /** Returns the changes that record this message as done with. A repeating reminder moves on to its next time. */
    public List<Change> completion(long now) {
        if (reminder == null || period == 0) {
            return List.of(new Change.Remove(this));
        }
        return List.of(
                new Change.Remove(this),
                new Change.SetReminder(reminder(target, reminder, nextTime(now), period, payload)));
    }

    /** Returns when a repeating reminder is due after it has fired. */
    public long nextTime(long now) {
        return dueAt + period * (1 + Math.max(0, now - dueAt) / period);
    }

    @Override
    public String toString() {
        return (reminder == null ? "the message " : "the reminder '" + reminder + "' with ") + payload.type() + " for "
                + target;
    }
}
