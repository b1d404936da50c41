package io.actorboot.durable.internal.jdbc;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.durable.internal.store.ActorId;
import io.actorboot.durable.internal.store.MessageRow;
import io.actorboot.durable.internal.store.Payload;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The columns that the outbox, the reminders and the parked messages have in common. */
final class MessageColumns {

    private static final String SMALL_BODY = "case when body_size <= " + Payload.SMALL + " then body end as body";

    /** What every insert sets, in the order of {@link #valuesOf}. */
    static final String INSERTED =
            "namespace, target, actor_key, full_key, shard, message_type, body_size, body, context";

    static final String OUTBOX =
            selected("'' as name, origin, created_at as due_at, 0 as period_millis") + " from actor_outbox o";
    static final String REMINDER = selected("name, 0 as origin, due_at, period_millis") + " from actor_reminder o";
    static final String WHOLE_REMINDER = REMINDER.replace(SMALL_BODY, "body");
    static final String PARKED =
            selected("name, 0 as origin, parked_at as due_at, 0 as period_millis") + ", last_error from actor_parked o";

    private MessageColumns() {}

    private static String selected(String own) {
        return "id, target, actor_key, full_key, shard, attempts, message_type, body_size, context, " + SMALL_BODY
                + ", " + own;
    }

    static String tableOf(MessageRow message) {
        return message.isReminder() ? "actor_reminder" : "actor_outbox";
    }

    static String placeholders(String columns) {
        return columns.replaceAll("\\w+", "?");
    }

    static List<?> valuesOf(String namespace, MessageRow message, Object... more) {
        ActorId target = message.target();
        Payload payload = message.payload();
        List<@Nullable Object> values = new ArrayList<>(Sql.values(
                namespace,
                StoredText.of(target.name()),
                StoredText.of(target.key()),
                StoredText.overflowOf(target.key()),
                target.shard(),
                payload.type(),
                payload.size(),
                payload.body(),
                payload.context()));
        values.addAll(List.of(more));
        return values;
    }

    static MessageRow read(ResultSet row) throws SQLException {
        String name = row.getString("name");
        return new MessageRow(
                row.getLong("id"),
                new ActorId(StoredText.unescape(row.getString("target")), row.getInt("shard") < 0 ? null : keyOf(row)),
                name.isEmpty() ? null : StoredText.unescape(name),
                row.getLong("origin"),
                row.getLong("due_at"),
                row.getLong("period_millis"),
                row.getInt("attempts"),
                new Payload(
                        row.getString("message_type"),
                        row.getInt("body_size"),
                        row.getString("body"),
                        row.getString("context")));
    }

    static String keyOf(ResultSet row) throws SQLException {
        return StoredText.unescape(requireNonNullElse(row.getString("full_key"), row.getString("actor_key")));
    }
}
