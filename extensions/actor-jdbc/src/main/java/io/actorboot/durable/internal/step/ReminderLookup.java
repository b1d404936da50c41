package io.actorboot.durable.internal.step;

import io.actorboot.durable.internal.store.Change;
import io.actorboot.durable.internal.store.DurableStore;
import io.actorboot.durable.internal.store.MessageRow;
import io.actorboot.durable.internal.store.NamedId;
import io.actorboot.durable.internal.store.StoreClient;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds a reminder among the steps that have not been committed, and then in the table. */
final class ReminderLookup {

    private ReminderLookup() {}

    /** Returns the reminder as it will be when all steps so far have been committed. */
    static @Nullable MessageRow find(StoreClient client, NamedId id, @Nullable DurableProcess process) {
        Change last = process == null ? null : process.lastChange(change -> concerns(change, id));
        if (last == null) {
            return client.reminder(id);
        }
        return last instanceof Change.SetReminder(MessageRow message) ? message : null;
    }

    /** Returns the reminder as it will be when this thread's transaction has been committed. */
    static @Nullable MessageRow findInTransaction(
            StoreClient client, NamedId id, DurableStore.Transaction transaction) {
        Change last = client.lastChangeIn(transaction, change -> concerns(change, id));
        if (last == null) {
            return transaction.session().reminders(List.of(id)).getFirst();
        }
        return last instanceof Change.SetReminder(MessageRow message) ? message : null;
    }

    private static boolean concerns(Change change, NamedId id) {
        return switch (change) {
            case Change.SetReminder(MessageRow message) -> id.name().equals(message.reminder());
            case Change.Remove(MessageRow message) -> id.name().equals(message.reminder());
            case Change.CancelReminder(NamedId cancelled) -> cancelled.equals(id);
            default -> change instanceof Change.CancelAllReminders;
        };
    }
}
