package io.actorboot.durable.internal.jdbc;

import io.actorboot.durable.internal.store.ActorId;
import io.actorboot.durable.internal.store.Administration;
import io.actorboot.durable.internal.store.Change;
import io.actorboot.durable.internal.store.Marks;
import io.actorboot.durable.internal.store.MessageRow;
import io.actorboot.durable.internal.store.ParkedRow;
import io.actorboot.durable.internal.store.Payload;
import io.actorboot.durable.internal.store.Write;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The queries for operators and for rare operations. */
record JdbcAdministration(JdbcSession session) implements Administration {

    private static final int DELETED_AT_ONCE = 1_000;

    private <R> List<R> list(String query, List<?> parameters, Sql.RowReader<R> reader) {
        return session.run(() -> session.sql.list(query, parameters, reader));
    }

    private String namespace() {
        return session.sql.namespace();
    }

    private String orderBy(String fixed, String others) {
        return session.sql.dialect().orderBy(fixed, others);
    }

    @Override
    public List<String> keys(String component, @Nullable String after, int limit) {
        return list(
                "select actor_key, full_key from actor_state where namespace = ? and component = ? and actor_key "
                        + (after == null ? ">=" : ">") + " ?" + orderBy("namespace, component", "actor_key")
                        + " limit ?",
                List.of(namespace(), StoredText.of(component), StoredText.of(after), limit),
                MessageColumns::keyOf);
    }

    @Override
    public List<MessageRow> reminders(@Nullable String target, int offset, int limit) {
        return page(
                MessageColumns.REMINDER + session.sql.dialect().forceIndex("actor_reminder_due")
                        + " where next_attempt_at >= 0 and",
                target,
                target == null
                        ? orderBy("namespace", "target, next_attempt_at")
                        : orderBy("namespace, target", "next_attempt_at"),
                offset,
                limit,
                MessageColumns::read);
    }

    @Override
    public List<MessageRow> remindersOf(ActorId actor, int offset, int limit) {
        return list(
                "select " + MessageColumns.REMINDER + " where namespace = ? and target = ? and actor_key = ?"
                        + orderBy("namespace, target, actor_key", "name") + " limit ? offset ?",
                List.of(namespace(), StoredText.of(actor.name()), StoredText.of(actor.key()), limit, offset),
                MessageColumns::read);
    }

    @Override
    public List<ParkedRow> parked(@Nullable String target, int offset, int limit) {
        return page(
                MessageColumns.PARKED + " where",
                target,
                " order by id desc",
                offset,
                limit,
                JdbcAdministration::readParked);
    }

    @Override
    public Optional<ParkedRow> parked(long id) {
        List<?> parameters = List.of(id, namespace());
        String where = " where id = ? and namespace = ?";
        return list("select " + MessageColumns.PARKED + where, parameters, JdbcAdministration::readParked).stream()
                .findFirst()
                .flatMap(parked ->
                        list("select body from actor_parked" + where, parameters, row -> row.getString(1)).stream()
                                .findFirst()
                                .map(body -> withBody(parked, body)));
    }

    private static ParkedRow withBody(ParkedRow parked, String body) {
        MessageRow message = parked.message();
        Payload whole =
                new Payload(message.payload().type(), body, message.payload().context());
        return new ParkedRow(message.with(message.id(), message.attempts(), whole), parked.error());
    }

    private <R> List<R> page(
            String selection, @Nullable String target, String order, int offset, int limit, Sql.RowReader<R> reader) {
        return list(
                "select " + selection + " namespace = ? and target " + (target == null ? ">=" : "=") + " ?" + order
                        + " limit ? offset ?",
                List.of(namespace(), StoredText.of(target), limit, offset),
                reader);
    }

    private static ParkedRow readParked(ResultSet row) throws SQLException {
        return new ParkedRow(MessageColumns.read(row), row.getString("last_error"));
    }

    @Override
    public boolean unpark(long id, boolean retry, long now) {
        Optional<ParkedRow> parked = parked(id);
        Connection connection = session.sql.connection();
        return parked.isPresent()
                && session.run(() -> {
                    connection.setAutoCommit(false);
                    try {
                        boolean existed = session.sql.update("delete from actor_parked where id = ?", List.of(id)) == 1;
                        if (existed && retry) {
                            MessageRow message = parked.get().message();
                            Change send = new Change.Send(
                                    MessageRow.outbox(message.target(), Marks.next(), now, message.payload()));
                            new RowWriter(session.sql).apply(List.of(new Write(null, List.of(send))));
                        }
                        connection.commit();
                        return existed;
                    } finally {
                        connection.rollback();
                        connection.setAutoCommit(true);
                    }
                });
    }

    @Override
    public Counts counts(List<String> targets, long now) {
        long due = targets.stream()
                .mapToLong(target -> count(
                        "actor_reminder where namespace = ? and target = ? and next_attempt_at <= ?",
                        List.of(namespace(), StoredText.of(target), now)))
                .sum();
        return new Counts(
                count("actor_outbox where namespace = ? and retry_at >= 0", List.of(namespace())),
                due,
                count("actor_parked where namespace = ?", List.of(namespace())));
    }

    private long count(String from, List<?> parameters) {
        return list("select count(*) from " + from, parameters, row -> row.getLong(1))
                .getFirst();
    }

    @Override
    public boolean deleteExpiredReplies(long now) {
        List<List<?>> expired = list(
                "select component, actor_key, idempotency_key from actor_reply where namespace = ? and"
                        + " expires_at <= ?" + orderBy("namespace", "expires_at") + " limit " + DELETED_AT_ONCE,
                List.of(namespace(), now),
                row -> List.of(namespace(), row.getString(1), row.getString(2), row.getString(3), now));
        return session.run(() -> {
            session.sql.batch(
                    "delete from actor_reply where namespace = ? and component = ? and actor_key = ? and"
                            + " idempotency_key = ? and coalesce(expires_at, 0) <= ?",
                    expired,
                    row -> row);
            return expired.size() == DELETED_AT_ONCE;
        });
    }
}
