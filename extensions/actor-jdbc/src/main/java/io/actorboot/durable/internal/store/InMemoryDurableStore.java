package io.actorboot.durable.internal.store;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.transaction.TransactionManager;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** The store of an {@code @ActorTest}. It keeps the same rows as a database, with the same JSON. Safe on any thread. */
public final class InMemoryDurableStore implements DurableStore, StoreSession, Administration {

    private final Map<ActorId, StateRow> states = new HashMap<>();
    private final NavigableMap<Long, Waiting> outbox = new TreeMap<>();
    private final Map<NamedId, Waiting> reminders = new LinkedHashMap<>();
    private final Map<NamedId, KeptReply> replies = new HashMap<>();
    private final NavigableMap<Long, ParkedRow> parked = new TreeMap<>();
    private final Deque<Outcome.Kind> plannedFailures = new ArrayDeque<>();
    private long lastId;

    /** Gives the next commit this outcome. Only with {@code UNKNOWN} are its writes stored. Claims do not count. */
    public synchronized void failNextCommit(Outcome.Kind kind) {
        plannedFailures.add(kind);
    }

    public synchronized void put(ActorId actor, int version, String json) {
        states.put(rowOf(actor), new StateRow(new RowLock(Marks.next(), Marks.next(), 1), version, json));
    }

    private static ActorId rowOf(ActorId actor) {
        return new ActorId(actor.name(), requireNonNullElse(actor.key(), ""));
    }

    private static NamedId idOf(MessageRow reminder) {
        return new NamedId(reminder.target(), requireNonNull(reminder.reminder()));
    }

    @Override
    public synchronized List<@Nullable StateRow> states(List<ActorId> ids) {
        return each(ids, id -> states.get(rowOf(id)));
    }

    @Override
    public synchronized List<@Nullable MessageRow> reminders(List<NamedId> ids) {
        return each(ids, id -> reminders.containsKey(id) ? reminders.get(id).row() : null);
    }

    @Override
    public synchronized List<MessageRow> reminders(@Nullable String target, int offset, int limit) {
        return page(
                reminders.values().stream()
                        .sorted(Comparator.comparingLong(Waiting::until))
                        .map(Waiting::row),
                row -> row,
                target,
                offset,
                limit);
    }

    @Override
    public synchronized List<MessageRow> remindersOf(ActorId actor, int offset, int limit) {
        return reminders.values().stream()
                .map(Waiting::row)
                .filter(row -> row.target().equals(actor))
                .sorted(Comparator.comparing(row -> String.valueOf(row.reminder())))
                .skip(offset)
                .limit(limit)
                .toList();
    }

    @Override
    public synchronized List<@Nullable KeptReply> replies(List<NamedId> ids) {
        return each(ids, replies::get);
    }

    private static <I, R> List<@Nullable R> each(List<I> ids, Function<I, @Nullable R> find) {
        List<@Nullable R> rows = new ArrayList<>();
        ids.forEach(id -> rows.add(find.apply(id)));
        return rows;
    }

    @Override
    public synchronized List<Outcome> commit(List<Write> writes) {
        boolean onlyClaims = writes.stream()
                .allMatch(write -> write.changes().isEmpty()
                        && write.state() != null
                        && write.state().json() == null
                        && write.state().keepsRow());
        Outcome.Kind planned = onlyClaims ? null : plannedFailures.poll();
        if (planned == null) {
            return writes.stream()
                    .map(write -> apply(write) ? Outcome.COMMITTED : Outcome.CONFLICT)
                    .toList();
        }
        if (planned == Outcome.Kind.UNKNOWN) {
            writes.forEach(this::apply);
        }
        return Collections.nCopies(
                writes.size(),
                new Outcome(planned, new DatabaseUnavailableException("the test has failed this commit", null)));
    }

    private synchronized boolean apply(Write write) {
        StateWrite state = write.state();
        StateRow row = state == null ? null : states.get(rowOf(state.actor()));
        boolean isOwner = state == null
                || (state.expected() == null
                        ? row == null
                        : row != null && state.expected().matches(row.lock()));
        if (!isOwner
                || write.changes().stream()
                        .anyMatch(change -> change instanceof Change.Remove(MessageRow message) && !exists(message))) {
            return false;
        }
        if (state != null && !state.keepsRow()) {
            states.remove(rowOf(state.actor()));
        } else if (state != null) {
            RowLock lock = new RowLock(
                    state.next().id(),
                    state.next().owner(),
                    row == null ? 1 : row.lock().revision() + 1);
            states.put(
                    rowOf(state.actor()),
                    state.json() != null
                            ? new StateRow(lock, state.version(), state.json())
                            : new StateRow(lock, requireNonNull(row).version(), row.json()));
        }
        write.changes().forEach(this::apply);
        return true;
    }

    private boolean exists(MessageRow message) {
        Waiting stored = message.isReminder() ? reminders.get(idOf(message)) : outbox.get(message.id());
        return stored != null && stored.row().id() == message.id();
    }

    private void apply(Change change) {
        switch (change) {
            case Change.Send(MessageRow message) -> put(message.with(++lastId, 0, message.payload()), 0);
            case Change.SetReminder(MessageRow message) -> put(message, message.dueAt());
            case Change.Remove(MessageRow message) when message.isReminder() -> reminders.remove(idOf(message));
            case Change.Remove(MessageRow message) -> outbox.remove(message.id());
            case Change.Postpone(MessageRow message, long until, int attempts, String error) -> {
                if (exists(message)) {
                    put(message.with(message.id(), attempts, message.payload()), until);
                }
            }
            case Change.Park(MessageRow message, long now, int attempts, String error) ->
                parked.put(
                        ++lastId,
                        new ParkedRow(
                                new MessageRow(
                                        lastId,
                                        message.target(),
                                        message.reminder(),
                                        0,
                                        now,
                                        0,
                                        attempts,
                                        message.payload()),
                                error));
            case Change.CancelReminder(NamedId id) -> reminders.remove(id);
            case Change.CancelAllReminders(ActorId actor) ->
                reminders.keySet().removeIf(id -> id.actor().equals(actor));
            case Change.KeepReply keep -> replies.put(keep.reply().id(), keep.reply());
        }
    }

    private void put(MessageRow message, long until) {
        if (message.isReminder()) {
            reminders.put(idOf(message), new Waiting(message, until));
        } else {
            outbox.put(message.id(), new Waiting(message, until));
        }
    }

    @Override
    public synchronized List<List<MessageRow>> poll(List<Poll> polls, long now) {
        return polls.stream()
                .map(poll -> candidates(poll, now)
                        .filter(row -> row.target().name().equals(poll.target())
                                && !poll.known().contains(row.id()))
                        .filter(row -> poll.shards() == null
                                || poll.shards().get(Math.max(0, row.target().shard())))
                        .limit(poll.limit())
                        .toList())
                .toList();
    }

    private Stream<MessageRow> candidates(Poll poll, long now) {
        List<MessageRow> holding = outbox.values().stream()
                .filter(each -> each.until() > 0)
                .map(Waiting::row)
                .toList();
        Stream<Waiting> chosen = switch (poll.queue()) {
            case OUTBOX -> outbox.values().stream().filter(each -> !isInSequenceOfAny(poll, each.row(), holding));
            case RETRIES -> outbox.values().stream().filter(each -> each.until() > 0 && each.until() <= now);
            case REMINDERS ->
                reminders.values().stream()
                        .filter(each -> each.until() <= now)
                        .sorted(Comparator.comparingLong(Waiting::until));
        };
        return chosen.map(Waiting::row).filter(row -> !isInSequenceOfAny(poll, row, poll.busy()));
    }

    private static boolean isInSequenceOfAny(Poll poll, MessageRow row, List<MessageRow> others) {
        return others.stream()
                .anyMatch(other -> other.target().equals(row.target())
                        && (!poll.ordersByOrigin() || other.origin() == row.origin()));
    }

    @Override
    public synchronized OptionalLong nextDue(long now) {
        return Stream.concat(outbox.values().stream(), reminders.values().stream())
                .mapToLong(each -> each.until() > now ? each.until() : now + 1_000)
                .min();
    }

    @Override
    public @Nullable String bodyOf(MessageRow message) {
        return message.payload().body();
    }

    @Override
    public synchronized List<String> outboxTargets(String after, int limit) {
        return outbox.values().stream()
                .map(each -> each.row().target().name())
                .filter(name -> name.compareTo(after) > 0)
                .distinct()
                .sorted()
                .limit(limit)
                .toList();
    }

    @Override
    public synchronized List<String> keys(String component, @Nullable String after, int limit) {
        return states.keySet().stream()
                .filter(actor -> actor.name().equals(component))
                .map(actor -> requireNonNull(actor.key()))
                .filter(key -> after == null || key.compareTo(after) > 0)
                .sorted()
                .limit(limit)
                .toList();
    }

    @Override
    public synchronized List<ParkedRow> parked(@Nullable String target, int offset, int limit) {
        return page(parked.reversed().values().stream(), ParkedRow::message, target, offset, limit);
    }

    @Override
    public synchronized Optional<ParkedRow> parked(long id) {
        return Optional.ofNullable(parked.get(id));
    }

    private static <T> List<T> page(
            Stream<T> rows, Function<T, MessageRow> message, @Nullable String target, int offset, int limit) {
        return rows.filter(row ->
                        target == null || message.apply(row).target().name().equals(target))
                .skip(offset)
                .limit(limit)
                .toList();
    }

    @Override
    public synchronized boolean unpark(long id, boolean retry, long now) {
        ParkedRow row = parked.remove(id);
        if (row != null && retry) {
            apply(new Change.Send(MessageRow.outbox(
                    row.message().target(), Marks.next(), now, row.message().payload())));
        }
        return row != null;
    }

    @Override
    public synchronized Counts counts(List<String> targets, long now) {
        return new Counts(
                outbox.size(),
                reminders.values().stream().filter(each -> each.until() <= now).count(),
                parked.size());
    }

    @Override
    public synchronized boolean deleteExpiredReplies(long now) {
        replies.values().removeIf(reply -> reply.expiresAt() <= now);
        return false;
    }

    /** Joins any transaction, because the test's transaction manager has no connection to this store. */
    @Override
    public @Nullable Transaction currentTransaction() {
        if (!TransactionSynchronizationManager.isActualTransactionActive()
                || !TransactionSynchronizationManager.isSynchronizationActive()) {
            return null;
        }
        return new Transaction() {
            @Override
            public boolean write(Write write) {
                return true;
            }

            @Override
            public void committed(List<Write> writes, boolean hasLateWrites) {
                writes.forEach(InMemoryDurableStore.this::apply);
            }

            @Override
            public StoreSession session() {
                return InMemoryDurableStore.this;
            }

            @Override
            public boolean showsOwnWrites() {
                return false;
            }
        };
    }

    @Override
    public StoreSession reservedSession() {
        return this;
    }

    @Override
    public StoreSession openSession() {
        return this;
    }

    @Override
    public Administration administration() {
        return this;
    }

    @Override
    public boolean isManagedBy(TransactionManager manager) {
        return false;
    }

    @Override
    public boolean isConnectionFailure(Throwable failure) {
        return isOutage(failure);
    }

    @Override
    public boolean isOutage(Throwable failure) {
        return NestedExceptionUtils.getMostSpecificCause(failure) instanceof DatabaseUnavailableException;
    }

    @Override
    public boolean isPrivate() {
        return true;
    }

    @Override
    public void close() {}

    /** A message and the time of its next attempt, which is 0 for an outbox message that has not been postponed. */
    private record Waiting(MessageRow row, long until) {}
}
