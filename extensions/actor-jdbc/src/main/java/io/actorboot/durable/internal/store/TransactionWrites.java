package io.actorboot.durable.internal.store;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** The writes that have joined one Spring transaction. It tells the store and the relay when that has committed. */
final class TransactionWrites implements TransactionSynchronization {

    final long mark = Marks.next();
    private final DurableStore.Transaction transaction;
    private final Consumer<Write> afterCommit;
    private final List<Write> writes = new ArrayList<>();
    private final StoreListener listener;
    private boolean hasLateWrites;
    private long commitBegan;

    private TransactionWrites(
            DurableStore.Transaction transaction, Consumer<Write> afterCommit, StoreListener listener) {
        this.listener = listener;
        this.transaction = transaction;
        this.afterCommit = afterCommit;
    }

    /** Returns those of this thread's transaction, which are bound to it under the key. */
    static TransactionWrites of(
            Object key, DurableStore.Transaction transaction, Consumer<Write> afterCommit, StoreListener listener) {
        if (TransactionSynchronizationManager.getResource(key) instanceof TransactionWrites bound) {
            return bound;
        }
        TransactionWrites added = new TransactionWrites(transaction, afterCommit, listener);
        TransactionSynchronizationManager.bindSynchronizedResource(key, added);
        TransactionSynchronizationManager.registerSynchronization(added);
        return added;
    }

    void add(Write write) {
        writes.add(write);
        hasLateWrites = true;
    }

    @Nullable
    Change findLast(Predicate<Change> wanted) {
        return writes.stream()
                .flatMap(write -> write.changes().stream())
                .filter(wanted)
                .reduce((earlier, later) -> later)
                .orElse(null);
    }

    /**
     * In an {@code afterCommit} callback, Spring still shows the transaction. A write after this point is not part of
     * it.
     */
    @Override
    public void beforeCompletion() {
        hasLateWrites = false;
        commitBegan = System.nanoTime();
    }

    @Override
    public void afterCompletion(int status) {
        if (status == STATUS_COMMITTED) {
            transaction.committed(writes, hasLateWrites);
            writes.forEach(afterCommit);
            if (!writes.isEmpty()) {
                listener.committed(1, System.nanoTime() - commitBegan);
            }
        }
    }
}
