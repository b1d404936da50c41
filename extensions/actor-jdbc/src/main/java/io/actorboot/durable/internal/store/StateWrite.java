package io.actorboot.durable.internal.store;

import org.jspecify.annotations.Nullable;

/**
 * Checks that a process still owns its state's row, and changes the row.
 *
 * @param actor whose state it is
 * @param expected the lock that the row must have, or null if there must be no row
 * @param next the lock that the row gets
 * @param version the version of the JSON
 * @param json the new state, or null to keep the stored one. It is not null if a row is made
 * @param keepsRow false if there is no row afterwards
 */
public record StateWrite(
        ActorId actor,
        @Nullable RowLock expected,
        RowLock next,
        int version,
        @Nullable String json,
        boolean keepsRow) {}
