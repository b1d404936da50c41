package io.actorboot.durable.internal.store;

import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Asks for the messages of one target that can be delivered now.
 *
 * @param target the name that the messages are for
 * @param queue which messages are asked for
 * @param shards the shards that this node serves, or null for all
 * @param limit how many rows to return at most
 * @param known the ids to leave out, because the node has those rows already
 * @param ordersByOrigin whether a waiting message holds back only the later ones of its own origin
 * @param busy for each sequence of messages to leave out, one of its messages
 */
public record Poll(
        String target,
        Queue queue,
        @Nullable BitSet shards,
        int limit,
        List<Long> known,
        boolean ordersByOrigin,
        List<MessageRow> busy) {

    public enum Queue {
        /** The outbox messages that no postponed message holds back, the oldest first. */
        OUTBOX,
        /** The postponed outbox messages whose time has come. */
        RETRIES,
        /** The reminders that are due, the earliest first. */
        REMINDERS
    }
}
