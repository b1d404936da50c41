package io.actorboot.durable.internal.store;

/**
 * The stored state of one actor.
 *
 * @param lock which process may write the row
 * @param version the version of the component that has written the state
 * @param json the state
 */
public record StateRow(RowLock lock, int version, String json) {}
