package io.actorboot.durable.internal.store;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A connection to the store, for one thread at a time. Each method blocks. It throws {@link
 * DatabaseUnavailableException} if the database is not available.
 */
public interface StoreSession extends AutoCloseable {

    /** Returns a row or null for each id. */
    List<@Nullable StateRow> states(List<ActorId> ids);

    /** Returns a row or null for each id. */
    List<@Nullable MessageRow> reminders(List<NamedId> ids);

    /** Returns a row or null for each id. A row may have expired. */
    List<@Nullable KeptReply> replies(List<NamedId> ids);

    /** Commits as many of the writes as possible, and returns the outcome of each. It does not throw. */
    List<Outcome> commit(List<Write> writes);

    /** Returns the rows for each poll.  */
    List<List<MessageRow>> poll(List<Poll> polls, long now);

    /** Returns the body of a large message, or null if the message is gone. */
    @Nullable
    String bodyOf(MessageRow message);

    /** Returns, in order, some of the names for which there are outbox messages. */
    List<String> outboxTargets(String after, int limit);

    /** Returns the queries that operators and rare operations use. */
    Administration administration();

    @Override
    void close();
}
