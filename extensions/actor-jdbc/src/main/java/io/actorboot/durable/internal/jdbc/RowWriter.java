package io.actorboot.durable.internal.jdbc;

import static java.util.Objects.requireNonNull;

import io.actorboot.durable.internal.store.ActorId;
import io.actorboot.durable.internal.store.Change;
import io.actorboot.durable.internal.store.KeptReply;
import io.actorboot.durable.internal.store.MessageRow;
import io.actorboot.durable.internal.store.NamedId;
import io.actorboot.durable.internal.store.Outcome;
import io.actorboot.durable.internal.store.RowLock;
import io.actorboot.durable.internal.store.StateWrite;
import io.actorboot.durable.internal.store.Write;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The statements that apply writes, inside a transaction that somebody else ends.
 *
 * <p>It first locks the rows that each write depends on, and then changes only the rows of the writes that have passed.
 * So a conflict needs no rollback, and nothing relies on the counts of a batch, which some drivers do not give.
 */
final class RowWriter {

    private static final String REMINDER_COLUMNS =
            MessageColumns.INSERTED + ", id, name, due_at, next_attempt_at, period_millis, attempts, last_error";
    private static final int MAX_ERROR = 1_000;

    private final Sql sql;

    RowWriter(Sql sql) {
        this.sql = sql;
    }

    /** Returns the outcome that each write will have if the transaction commits. */
    List<Outcome> apply(List<Write> writes) throws SQLException {
        Map<Long, Check> states = check(
                "actor_state",
                writes.stream()
                        .map(RowWriter::expectedLock)
                        .filter(Objects::nonNull)
                        .toList());
        Map<Long, Check> outbox = check("actor_outbox", removed(writes, false));
        Map<Long, Check> reminders = check("actor_reminder", removed(writes, true));
        List<Outcome> outcomes = new ArrayList<>();
        List<StateWrite> stateWrites = new ArrayList<>();
        List<Change> changes = new ArrayList<>();
        for (Write write : writes) {
            RowLock expected = expectedLock(write);
            Outcome outcome =
                    expected == null ? Outcome.COMMITTED : outcomeOf(states.remove(expected.id()), expected, states);
            for (Change change : write.changes()) {
                if (outcome == Outcome.COMMITTED && change instanceof Change.Remove(MessageRow message)) {
                    Check check = (message.isReminder() ? reminders : outbox).remove(message.id());
                    outcome = check == null ? Outcome.CONFLICT : check.isHeld() ? Outcome.COMMITTED : Outcome.LOCKED;
                }
            }
            outcomes.add(outcome);
            if (outcome == Outcome.COMMITTED) {
                changes.addAll(write.changes());
                if (write.state() != null) {
                    stateWrites.add(write.state());
                }
            }
        }
        writeStates(stateWrites);
        writeMessages(changes);
        writeReminders(changes);
        writeReplies(only(Change.KeepReply.class, changes));
        return outcomes;
    }

    /**
     * A killed process and its successor may be in one group. Only the first write that matches a row may change it.
     */
    private static Outcome outcomeOf(@Nullable Check check, RowLock expected, Map<Long, Check> unused) {
        if (check == null) {
            return Outcome.CONFLICT;
        }
        if (!expected.matches(check.lock())) {
            unused.put(expected.id(), check);
            return Outcome.CONFLICT;
        }
        return check.isHeld() ? Outcome.COMMITTED : Outcome.LOCKED;
    }

    private static @Nullable RowLock expectedLock(Write write) {
        return write.state() == null ? null : write.state().expected();
    }

    private static List<RowLock> removed(List<Write> writes, boolean reminders) {
        return writes.stream()
                .flatMap(write -> only(Change.Remove.class, write.changes()).stream())
                .map(Change.Remove::message)
                .filter(message -> message.isReminder() == reminders)
                .map(message -> new RowLock(message.id(), 0, 0))
                .toList();
    }

    /** A group skips a row that another transaction holds, so that the row does not hold up the other writes. */
    private Map<Long, Check> check(String table, List<RowLock> rows) throws SQLException {
        Map<Long, Check> found = new HashMap<>();
        Set<Long> missing = rows.stream().map(RowLock::id).collect(Collectors.toCollection(TreeSet::new));
        String select = "select id, "
                + (table.equals("actor_state")
                        ? "owner_mark, revision, " + sql.dialect().idleLimit()
                        : "0, 0") + " from " + table + " where id in ";
        if (!missing.isEmpty()) {
            sql.executeOnce(
                    select + Sql.listOf(missing) + (sql.isOwn() ? " for update skip locked" : " for update"),
                    row -> found.put(row.getLong(1), new Check(lockOf(row), true)));
        }
        missing.removeAll(found.keySet());
        if (!missing.isEmpty() && sql.isOwn()) {
            sql.executeOnce(
                    select + Sql.listOf(missing), row -> found.put(row.getLong(1), new Check(lockOf(row), false)));
        }
        return found;
    }

    private static RowLock lockOf(ResultSet row) throws SQLException {
        return new RowLock(row.getLong(1), row.getLong(2), row.getLong(3));
    }

    /** A key without a row is checked by making the row, even if the row is deleted again. */
    private void writeStates(List<StateWrite> writes) throws SQLException {
        if (!sql.isOwn()
                && sql.dialect() == Dialect.POSTGRESQL
                && writes.stream().anyMatch(write -> write.expected() == null)) {
            sql.executeOnce("select " + sql.dialect().idleLimit(), row -> {});
        }
        List<StateWrite> updates = writes.stream()
                .filter(write -> write.expected() != null && write.keepsRow())
                .toList();
        if (sql.isOwn() && sql.dialect() == Dialect.POSTGRESQL && updates.size() > 1) {
            PostgresUpdate.run(sql, updates);
        } else {
            sql.batch(
                    "update actor_state set owner_mark = ?, revision = revision + 1 where id = ?",
                    updates.stream().filter(write -> write.json() == null).toList(),
                    write -> List.of(write.next().owner(), write.next().id()));
            sql.batch(
                    "update actor_state set owner_mark = ?, revision = revision + 1, state_version = ?,"
                            + " state = ? where id = ?",
                    updates.stream().filter(write -> write.json() != null).toList(),
                    write -> Sql.values(
                            write.next().owner(),
                            write.version(),
                            write.json(),
                            write.next().id()));
        }
        sql.batch(
                "insert into actor_state (id, namespace, component, actor_key, full_key, owner_mark,"
                        + " revision, state_version, state) values (?, ?, ?, ?, ?, ?, 1, ?, ?)",
                writes.stream().filter(write -> write.expected() == null).toList(),
                write -> Sql.values(
                        write.next().id(),
                        sql.namespace(),
                        StoredText.of(write.actor().name()),
                        StoredText.of(write.actor().key()),
                        StoredText.overflowOf(write.actor().key()),
                        write.next().owner(),
                        write.version(),
                        write.json()));
        delete(
                "actor_state",
                writes.stream()
                        .filter(write -> !write.keepsRow())
                        .map(write -> write.next().id())
                        .toList());
    }

    private void writeMessages(List<Change> changes) throws SQLException {
        for (boolean isReminder : new boolean[] {false, true}) {
            String table = isReminder ? "actor_reminder" : "actor_outbox";
            delete(
                    table,
                    only(Change.Remove.class, changes).stream()
                            .map(Change.Remove::message)
                            .filter(message -> message.isReminder() == isReminder)
                            .map(MessageRow::id)
                            .toList());
            sql.batch(
                    "update " + table + " set " + (isReminder ? "next_attempt_at" : "postponed = 1, retry_at")
                            + " = ?, attempts = ?, last_error = ? where id = ?",
                    only(Change.Postpone.class, changes).stream()
                            .filter(change -> change.message().isReminder() == isReminder)
                            .toList(),
                    change -> List.of(
                            change.until(),
                            change.attempts(),
                            errorText(change.error()),
                            change.message().id()));
        }
        insert(
                "actor_outbox",
                "origin, created_at",
                only(Change.Send.class, changes),
                send -> MessageColumns.valuesOf(
                        sql.namespace(),
                        send.message(),
                        send.message().origin(),
                        send.message().dueAt()));
        insert(
                "actor_parked",
                "name, parked_at, attempts, last_error",
                only(Change.Park.class, changes),
                park -> MessageColumns.valuesOf(
                        sql.namespace(),
                        park.message(),
                        StoredText.of(park.message().reminder()),
                        park.now(),
                        park.attempts(),
                        errorText(park.error())));
    }

    private static String errorText(String error) {
        String line = error.replaceAll("[\\p{Cntrl}\\p{Cs}\\x{10000}-\\x{10FFFF}]", " ");
        return line.substring(0, Math.min(line.length(), MAX_ERROR));
    }

    /** Only the last change of each reminder is written. */
    private void writeReminders(List<Change> changes) throws SQLException {
        Map<ActorId, Map<String, Optional<MessageRow>>> byActor = new LinkedHashMap<>();
        Set<ActorId> cleared = new LinkedHashSet<>();
        for (Change change : changes) {
            if (change instanceof Change.SetReminder(MessageRow message)) {
                byActor.computeIfAbsent(message.target(), any -> new HashMap<>())
                        .put(requireNonNull(message.reminder()), Optional.of(message));
            } else if (change instanceof Change.CancelReminder(NamedId id)) {
                byActor.computeIfAbsent(id.actor(), any -> new HashMap<>()).put(id.name(), Optional.empty());
            } else if (change instanceof Change.CancelAllReminders(ActorId actor)) {
                byActor.remove(actor);
                cleared.add(actor);
            }
        }
        List<NamedId> cancelled = new ArrayList<>();
        List<MessageRow> set = new ArrayList<>();
        byActor.forEach((actor, byName) -> byName.forEach(
                (name, last) -> last.ifPresentOrElse(set::add, () -> cancelled.add(new NamedId(actor, name)))));
        String delete = "delete from actor_reminder where namespace = ? and target = ? and actor_key = ?";
        sql.batch(
                delete,
                cleared,
                actor -> List.of(sql.namespace(), StoredText.of(actor.name()), StoredText.of(actor.key())));
        sql.batch(delete + " and name = ?", cancelled, id -> JdbcSession.parametersOf(sql.namespace(), id));
        sql.batch(
                sql.dialect().upsertReminder(REMINDER_COLUMNS, MessageColumns.placeholders(REMINDER_COLUMNS)),
                set,
                message -> MessageColumns.valuesOf(
                        sql.namespace(),
                        message,
                        message.id(),
                        StoredText.of(message.reminder()),
                        message.dueAt(),
                        message.dueAt(),
                        message.period(),
                        message.attempts(),
                        ""));
    }

    private void writeReplies(List<Change.KeepReply> replies) throws SQLException {
        sql.batch(
                "delete from actor_reply where namespace = ? and component = ? and actor_key = ? and"
                        + " idempotency_key = ?",
                replies.stream().filter(Change.KeepReply::replacesExpired).toList(),
                keep -> JdbcSession.parametersOf(sql.namespace(), keep.reply().id()));
        // A key that expires very soon can be used twice in one group.
        Map<NamedId, KeptReply> last = new LinkedHashMap<>();
        replies.forEach(keep -> last.put(keep.reply().id(), keep.reply()));
        sql.batch(
                "insert into actor_reply (namespace, component, actor_key, idempotency_key, fingerprint,"
                        + " reply, expires_at) values (?, ?, ?, ?, ?, ?, ?)",
                last.values(),
                reply -> Stream.concat(
                                JdbcSession.parametersOf(sql.namespace(), reply.id()).stream(),
                                Stream.of(reply.fingerprint(), reply.json(), reply.expiresAt()))
                        .toList());
    }

    private <T> void insert(String table, String ownColumns, List<T> rows, Function<T, List<?>> values)
            throws SQLException {
        if (!rows.isEmpty()) {
            String columns = MessageColumns.INSERTED + ", " + ownColumns;
            sql.batch(
                    "insert into " + table + " (" + columns + ") values (" + MessageColumns.placeholders(columns) + ")",
                    rows,
                    values);
        }
    }

    private void delete(String table, List<Long> ids) throws SQLException {
        if (!ids.isEmpty()) {
            sql.executeOnce("delete from " + table + " where id in " + Sql.listOf(ids), row -> {});
        }
    }

    private static <T extends Change> List<T> only(Class<T> kind, List<Change> changes) {
        return changes.isEmpty()
                ? List.of()
                : changes.stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    /** A row that exists, and whether this transaction holds it. */
    private record Check(RowLock lock, boolean isHeld) {}
}
