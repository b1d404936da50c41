package io.actorboot.durable.internal.relay;

import io.actorboot.durable.internal.store.MessageRow;
import io.actorboot.durable.internal.store.Payload;
import io.actorboot.durable.internal.store.Poll;
import io.actorboot.durable.internal.store.StoreSession;
import io.actorboot.spi.Hosting;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The outbox messages or the reminders of one name that this node has read and not yet finished. It bounds their number
 * and their size. This object's lock guards it and its sequences.
 */
final class TargetQueue {

    private static final int MAX_ROWS = 2_048;
    static final int MAX_ROWS_PER_POLL = 512;
    private static final long MAX_BYTES = 16 << 20;

    /** When rows are short, a key that takes no message for so long gives its room to other keys. */
    private static final long STALL_MILLIS = TimeUnit.SECONDS.toMillis(5);

    final Relay relay;
    final String name;
    private final boolean holdsReminders;
    private final Map<Object, MessageSequence> sequences = new HashMap<>();
    private final Set<Long> ids = new HashSet<>();
    private long bytes;
    private boolean hasMore;
    private boolean isClosed;
    long lastTick;

    TargetQueue(Relay relay, String name, boolean holdsReminders, long now) {
        this.relay = relay;
        this.name = name;
        this.holdsReminders = holdsReminders;
        this.lastTick = now;
    }

    /** Returns whether the last poll may have left rows that can be delivered. */
    boolean hasMore() {
        return hasMore;
    }

    /** Asks for a poll, unless too little room is left to make one worthwhile. The caller holds no lock. */
    void wake() {
        synchronized (this) {
            if (ids.size() > MAX_ROWS - MAX_ROWS_PER_POLL / 2) {
                return;
            }
        }
        relay.wake(name);
    }

    synchronized boolean isEmpty() {
        return ids.isEmpty();
    }

    /** Returns the queries for more rows. A row that is in memory now is left out, however soon it is done. */
    synchronized List<Poll> polls(Hosting hosting, @Nullable BitSet shards) {
        sequences.values().removeIf(sequence -> !sequence.isNeeded());
        int limit = bytes >= MAX_BYTES ? 0 : Math.min(MAX_ROWS - ids.size(), MAX_ROWS_PER_POLL);
        List<MessageRow> busy = sequences.values().stream()
                .map(MessageSequence::rowIfBusy)
                .filter(Objects::nonNull)
                .toList();
        hasMore = true;
        List<Long> known = List.copyOf(ids);
        boolean isPool = hosting.kind() == Hosting.Kind.POOL;
        if (limit <= 0) {
            return List.of();
        }
        return holdsReminders
                ? List.of(new Poll(name, Poll.Queue.REMINDERS, shards, limit, known, false, busy))
                : List.of(
                        new Poll(name, Poll.Queue.RETRIES, shards, Math.max(1, limit / 2), known, isPool, busy),
                        new Poll(name, Poll.Queue.OUTBOX, shards, limit, known, isPool, busy));
    }

    /** Takes the answers to {@link #polls}, and sends the messages. The caller holds no lock. */
    void accept(List<Poll> polls, List<List<MessageRow>> answers, Hosting hosting, StoreSession session) {
        boolean isPool = hosting.kind() == Hosting.Kind.POOL;
        List<MessageRow> found = answers.stream().flatMap(List::stream).toList();
        List<MessageRow> rows = withBodies(thoseWithRoom(found, isPool), session);
        Set<MessageSequence> fed = new LinkedHashSet<>();
        synchronized (this) {
            // A postponed message holds back later ones, which can be read only when it is done.
            hasMore = polls.isEmpty()
                    || rows.size() < found.size()
                    || !polls.getLast().busy().isEmpty()
                    || answers.getLast().size() == polls.getLast().limit()
                    || (!holdsReminders && !answers.getFirst().isEmpty());
            for (MessageRow row : isClosed ? List.<MessageRow>of() : rows) {
                MessageSequence sequence = sequences.computeIfAbsent(
                        sequenceKey(row, isPool), any -> new MessageSequence(this, isPool, lastTick));
                if (sequence.room() > 0) {
                    sequence.add(new StoredDelivery(relay, sequence, row, tokenOf(row, hosting)));
                    ids.add(row.id());
                    bytes += row.payload().size();
                    fed.add(sequence);
                } else {
                    hasMore = true;
                }
            }
        }
        fed.forEach(MessageSequence::send);
        if (!fed.isEmpty() && found.size() >= MAX_ROWS_PER_POLL / 2) {
            wake();
        }
    }

    private static Object sequenceKey(MessageRow row, boolean isPool) {
        return isPool ? row.origin() : row.target();
    }

    /** Leaves out the rows that their sequences will not take, so that their bodies are not read. */
    private synchronized List<MessageRow> thoseWithRoom(List<MessageRow> rows, boolean isPool) {
        Map<Object, Integer> taken = new HashMap<>();
        return rows.stream()
                .filter(row -> {
                    MessageSequence sequence = sequences.get(sequenceKey(row, isPool));
                    return taken.merge(sequenceKey(row, isPool), 1, Integer::sum)
                            <= (sequence == null ? MessageSequence.MIN_LENGTH : sequence.room());
                })
                .toList();
    }

    private static long tokenOf(MessageRow row, Hosting hosting) {
        List<Long> tokens = hosting.fencingTokens();
        return tokens.isEmpty()
                ? Hosting.NOT_HERE
                : tokens.get(Math.clamp(row.target().shard(), 0, tokens.size() - 1));
    }

    /** Reads the large bodies, and leaves out the rows from the first one for which there is no room. */
    private List<MessageRow> withBodies(List<MessageRow> rows, StoreSession session) {
        long room;
        synchronized (this) {
            room = MAX_BYTES - bytes;
        }
        List<MessageRow> whole = new ArrayList<>();
        for (int i = 0; i < rows.size() && room > 0; i++) {
            MessageRow row = rows.get(i);
            Payload payload = row.payload();
            String body = payload.body() != null ? payload.body() : session.bodyOf(row);
            if (body != null) {
                whole.add(
                        payload.body() != null
                                ? row
                                : row.with(
                                        row.id(),
                                        row.attempts(),
                                        new Payload(payload.type(), body, payload.context())));
                room -= body.length();
            }
        }
        return whole;
    }

    void forget(MessageRow row) {
        ids.remove(row.id());
        bytes -= row.payload().size();
    }

    void tick(long now) {
        List<StoredDelivery> stalled;
        synchronized (this) {
            lastTick = now;
            boolean isShort = ids.size() > MAX_ROWS / 2 || bytes > MAX_BYTES / 2;
            stalled = sequences.values().stream()
                    .map(sequence -> sequence.tick(now - STALL_MILLIS))
                    .filter(first ->
                            first != null && isShort && first.row.target().key() != null)
                    .toList();
        }
        stalled.forEach(first -> first.sequence.giveUpRoom(first));
    }

    /** Withdraws the messages that have not begun, and takes no more. */
    synchronized void close() {
        isClosed = true;
        sequences.values().forEach(sequence -> sequence.withdrawAfter(null));
    }
}
