package io.actorboot.durable.internal.store;

/** A part of a {@link Write}, other than the state. */
public sealed interface Change {

    /** Returns about how many bytes the change sends to the database. */
    default int size() {
        return 100
                + switch (this) {
                    case Send(MessageRow message) -> message.payload().size();
                    case SetReminder(MessageRow message) -> message.payload().size();
                    case Park park -> park.message().payload().size();
                    case KeepReply keep -> keep.reply().json().length();
                    default -> 0;
                };
    }

    /** Adds an outbox message. */
    record Send(MessageRow message) implements Change {}

    /** Removes a message that has been delivered. The whole write is a conflict if the message is already gone. */
    record Remove(MessageRow message) implements Change {}

    /** Makes a message wait. If it is in the outbox, the later messages for its target wait too. */
    record Postpone(MessageRow message, long until, int attempts, String error) implements Change {}

    /** Adds a parked message. */
    record Park(MessageRow message, long now, int attempts, String error) implements Change {}

    /** Adds a reminder, or replaces the one of the same name. */
    record SetReminder(MessageRow message) implements Change {}

    record CancelReminder(NamedId id) implements Change {}

    record CancelAllReminders(ActorId actor) implements Change {}

    record KeepReply(KeptReply reply, boolean replacesExpired) implements Change {}
}
