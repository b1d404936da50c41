package io.actorboot.spring.internal.config;

import java.time.Duration;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The {@code actor.jdbc} properties.
 *
 * @param namespace Name that separates this application's rows from the rows of other applications that use the same
 *     tables.
 * @param initializeSchema Whether to create the tables at start-up: only in an embedded database (embedded), in any
 *     database (always), or not at all (never).
 * @param maxSize Maximum size of the JSON of one actor's state, of one stored message, or of the stored reply to an
 *     idempotent call.
 * @param maxAttempts Maximum number of attempts to handle a reminder or an outbox message whose handler crashes. After
 *     the last attempt, the message is parked, which means that it is kept for an operator.
 * @param idempotencyRetention Time for which an idempotency key and the reply to its call are stored.
 */
public record JdbcSettings(
        @DefaultValue("default") String namespace,
        @DefaultValue("embedded") SchemaInitialization initializeSchema,
        @DefaultValue("1MB") DataSize maxSize,
        @DefaultValue("10") int maxAttempts,
        @DefaultValue("24h") Duration idempotencyRetention) {

    public JdbcSettings {
        require(
                namespace.matches("[A-Za-z0-9._-]{1,64}"),
                "namespace must be 1 to 64 letters, digits, dots, dashes or underscores");
        require(maxSize.toBytes() >= 1 << 10 && maxSize.toBytes() <= 64 << 20, "max-size must be from 1KB to 64MB");
        require(maxAttempts >= 1, "max-attempts must be at least 1");
        require(
                idempotencyRetention.toMillis() > 0 && idempotencyRetention.toDays() <= 36_500,
                "idempotency-retention must be from 1ms to 36500d");
    }

    private static void require(boolean holds, String rule) {
        if (!holds) {
            throw new IllegalArgumentException("actor.jdbc." + rule);
        }
    }

    /** When the tables are created. */
    public enum SchemaInitialization {
        /** Only in an embedded database. */
        EMBEDDED,
        /** In any database. */
        ALWAYS,
        /** Never. */
        NEVER
    }
}
