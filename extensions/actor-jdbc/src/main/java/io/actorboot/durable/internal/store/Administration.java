package io.actorboot.durable.internal.store;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The queries of a {@link StoreSession} that may be slow, and so never run on the workers that commit. */
public interface Administration {

    List<String> keys(String component, @Nullable String after, int limit);

    /** Lists reminders by their target and then by their time. */
    List<MessageRow> reminders(@Nullable String target, int offset, int limit);

    /** Lists the reminders of one actor, by their names. */
    List<MessageRow> remindersOf(ActorId actor, int offset, int limit);

    /** Lists parked messages, the newest first. */
    List<ParkedRow> parked(@Nullable String target, int offset, int limit);

    /** Returns a parked message with its body. */
    Optional<ParkedRow> parked(long id);

    /**
     * Removes a parked message, and puts it at the end of the outbox if {@code retry} is set. Returns whether it
     * existed.
     */
    boolean unpark(long id, boolean retry, long now);

    Counts counts(List<String> targets, long now);

    /** Deletes some expired replies, and returns whether there may be more. */
    boolean deleteExpiredReplies(long now);

    /**
     * The rows that wait.
     *
     * @param outbox the outbox messages
     * @param dueReminders the reminders that are due
     * @param parked the parked messages
     */
    record Counts(long outbox, long dueReminders, long parked) {}
}
