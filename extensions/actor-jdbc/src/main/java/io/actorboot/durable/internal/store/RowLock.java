package io.actorboot.durable.internal.store;

/**
 * The optimistic lock of a state's row. A write succeeds only if the row still has the lock that its process expects.
 *
 * @param id the row's id, which a later row of the same key does not have
 * @param owner the mark of the process that has loaded or made the row
 * @param revision counts the writes
 */
public record RowLock(long id, long owner, long revision) {

    /** Stands for every revision, in a claim that must succeed although the row's owner keeps writing. */
    public static final long ANY_REVISION = -1;

    public boolean matches(RowLock stored) {
        return id == stored.id && owner == stored.owner && (revision == ANY_REVISION || revision == stored.revision);
    }
}
