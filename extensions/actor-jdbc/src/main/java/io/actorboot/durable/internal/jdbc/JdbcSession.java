package io.actorboot.durable.internal.jdbc;

import io.actorboot.durable.internal.store.ActorId;
import io.actorboot.durable.internal.store.Administration;
import io.actorboot.durable.internal.store.KeptReply;
import io.actorboot.durable.internal.store.MessageRow;
import io.actorboot.durable.internal.store.NamedId;
import io.actorboot.durable.internal.store.Outcome;
import io.actorboot.durable.internal.store.Poll;
import io.actorboot.durable.internal.store.RowLock;
import io.actorboot.durable.internal.store.StateRow;
import io.actorboot.durable.internal.store.StoreSession;
import io.actorboot.durable.internal.store.Write;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLRecoverableException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;

/** The reads of a session. {@link GroupCommit} does its writes. */
final class JdbcSession implements StoreSession {

    private static final int POLLS_PER_STATEMENT = 90;

    final Sql sql;
    private final Consumer<JdbcSession> release;
    private boolean isBroken;

    JdbcSession(Sql sql, Consumer<JdbcSession> release) {
        this.sql = sql;
        this.release = release;
    }

    /** Returns whether the connection must not be used again. */
    boolean isBroken() {
        return isBroken;
    }

    void markBroken() {
        isBroken = true;
    }

    <T extends @Nullable Object> T run(Sql.Work<T> work) {
        try {
            return work.run();
        } catch (SQLException e) {
            throw translate(e);
        }
    }

    /** A pool closes a connection after a fatal error, and its next error has no SQL state. */
    DataAccessException translate(SQLException error) {
        isBroken |= SqlErrors.isOutage(error) || isClosed();
        return isBroken && !SqlErrors.isOutage(error)
                ? SqlErrors.translate(new SQLRecoverableException(error.getMessage(), error))
                : SqlErrors.translate(error);
    }

    private boolean isClosed() {
        try {
            return sql.connection().isClosed();
        } catch (SQLException e) {
            return true;
        }
    }

    private <I, R> List<@Nullable R> lookUp(
            List<I> ids, String select, Function<I, List<?>> parameters, Sql.RowReader<R> reader) {
        try {
            return sql.lookUp(ids, select, parameters, reader);
        } catch (SQLException e) {
            throw translate(e);
        }
    }

    private List<?> parametersOf(NamedId id) {
        return parametersOf(sql.namespace(), id);
    }

    static List<?> parametersOf(String namespace, NamedId id) {
        return List.of(
                namespace,
                StoredText.of(id.actor().name()),
                StoredText.of(id.actor().key()),
                StoredText.of(id.name(), StoredText.SHORT));
    }

    @Override
    public List<@Nullable StateRow> states(List<ActorId> ids) {
        return lookUp(
                ids,
                "id, owner_mark, revision, state_version, state from actor_state where namespace = ? and"
                        + " component = ? and actor_key = ?",
                id -> List.of(sql.namespace(), StoredText.of(id.name()), StoredText.of(id.key())),
                row -> new StateRow(
                        new RowLock(row.getLong(2), row.getLong(3), row.getLong(4)), row.getInt(5), row.getString(6)));
    }

    @Override
    public List<@Nullable MessageRow> reminders(List<NamedId> ids) {
        return lookUp(
                ids,
                MessageColumns.WHOLE_REMINDER + " where namespace = ? and target = ? and actor_key = ? and name = ?",
                this::parametersOf,
                MessageColumns::read);
    }

    @Override
    public List<@Nullable KeptReply> replies(List<NamedId> ids) {
        List<@Nullable Function<NamedId, KeptReply>> rows = lookUp(
                ids,
                "fingerprint, reply, expires_at from actor_reply where namespace = ? and component ="
                        + " ? and actor_key = ? and idempotency_key = ?",
                this::parametersOf,
                JdbcSession::readReply);
        List<@Nullable KeptReply> replies = new ArrayList<>();
        rows.forEach(row -> replies.add(row == null ? null : row.apply(ids.get(replies.size()))));
        return replies;
    }

    /** A long idempotency key is stored as a hash, so the id comes from the request. */
    private static Function<NamedId, KeptReply> readReply(ResultSet row) throws SQLException {
        String fingerprint = row.getString(2);
        String json = row.getString(3);
        long expiresAt = row.getLong(4);
        return id -> new KeptReply(id, fingerprint, json, expiresAt);
    }

    @Override
    public List<Outcome> commit(List<Write> writes) {
        return new GroupCommit(this).commit(writes);
    }

    @Override
    public List<List<MessageRow>> poll(List<Poll> polls, long now) {
        List<List<MessageRow>> results = new ArrayList<>();
        while (results.size() < polls.size()) {
            List<Sql.Select> selects = polls.stream()
                    .skip(results.size())
                    .limit(POLLS_PER_STATEMENT)
                    .map(poll -> selectFor(poll, now))
                    .toList();
            results.addAll(run(() -> sql.union(selects, MessageColumns::read)));
        }
        // A union need not keep the order of its parts.
        results.forEach(rows -> rows.sort(Comparator.comparingLong(row -> row.isReminder() ? row.dueAt() : row.id())));
        return results;
    }

    private Sql.Select selectFor(Poll poll, long now) {
        boolean isReminder = poll.queue() == Poll.Queue.REMINDERS;
        List<Object> parameters = new ArrayList<>(List.of(sql.namespace(), StoredText.of(poll.target())));
        StringBuilder text = new StringBuilder(isReminder ? MessageColumns.REMINDER : MessageColumns.OUTBOX)
                .append(sql.dialect().forceIndex(isReminder ? "actor_reminder_due" : "actor_outbox_ready"))
                .append(" where namespace = ? and target = ?");
        if (poll.queue() == Poll.Queue.OUTBOX) {
            text.append(" and retry_at <= 0");
        } else {
            text.append(isReminder ? " and next_attempt_at <= ?" : " and retry_at > 0 and retry_at <= ?");
            parameters.add(now);
        }
        if (poll.shards() != null) {
            text.append(" and substr(?, shard + 2, 1) = '1'");
            parameters.add(maskOf(poll.shards()));
        }
        if (!poll.known().isEmpty()) {
            text.append(" and id not in ").append(Sql.listOf(poll.known()));
        }
        leaveOutHeldBack(poll, text, parameters);
        text.append(sql.dialect().orderBy("namespace, target", isReminder ? "next_attempt_at" : "retry_at, id"))
                .append(" limit ?");
        parameters.add(poll.limit());
        return new Sql.Select(text.toString(), parameters);
    }

    private void leaveOutHeldBack(Poll poll, StringBuilder text, List<Object> parameters) {
        if (!poll.busy().isEmpty()) {
            text.append(poll.ordersByOrigin() ? " and origin" : " and actor_key")
                    .append(" not in (")
                    .append(String.join(",", Collections.nCopies(poll.busy().size(), "?")))
                    .append(')');
            poll.busy()
                    .forEach(message -> parameters.add(
                            poll.ordersByOrigin()
                                    ? message.origin()
                                    : StoredText.of(message.target().key())));
        }
        if (poll.queue() == Poll.Queue.OUTBOX) {
            text.append(" and (select 1 from actor_outbox held" + sql.dialect().forceIndex("actor_outbox_held")
                            + " where held.namespace = o.namespace"
                            + " and held.target = o.target and held.postponed = 1 and held.actor_key ="
                            + " o.actor_key")
                    .append(poll.ordersByOrigin() ? " and held.origin = o.origin" : "")
                    .append(" limit 1) is null");
        }
    }

    /** Has one character for each shard, after one for the messages without a key, which go with the first shard. */
    private static String maskOf(BitSet shards) {
        return IntStream.range(-1, 256)
                .mapToObj(shard -> shards.get(Math.max(0, shard)) ? "1" : "0")
                .collect(Collectors.joining());
    }

    @Override
    public @Nullable String bodyOf(MessageRow message) {
        List<String> body = run(() -> sql.list(
                "select body from " + MessageColumns.tableOf(message) + " where id = ?",
                List.of(message.id()),
                row -> row.getString(1)));
        return body.isEmpty() ? null : body.getFirst();
    }

    /** Skips through the index from one name to the next, because {@code distinct} would read all the rows. */
    @Override
    public List<String> outboxTargets(String after, int limit) {
        List<String> names = new ArrayList<>();
        for (int found = -1; found < names.size() && names.size() < limit; ) {
            found = names.size();
            List<?> parameters = List.of(sql.namespace(), names.isEmpty() ? StoredText.escape(after) : names.getLast());
            names.addAll(run(() -> sql.list(
                    "select target from actor_outbox" + sql.dialect().forceIndex("actor_outbox_ready")
                            + " where namespace = ? and retry_at >= 0 and target > ?"
                            + sql.dialect().orderBy("namespace", "target") + " limit 1",
                    parameters,
                    row -> row.getString(1))));
        }
        return names.stream().map(StoredText::unescape).toList();
    }

    @Override
    public Administration administration() {
        return new JdbcAdministration(this);
    }

    @Override
    public void close() {
        release.accept(this);
    }
}
