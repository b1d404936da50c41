package io.actorboot.spring.internal.transaction;

import java.util.IdentityHashMap;
import org.springframework.core.Ordered;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * Follows a transaction through Spring's synchronizations, which most managers run. It comes first among them, so what
 * the application's listeners send after the commit cannot overtake what the handler has sent.
 */
final class SynchronizedTransaction implements TransactionSynchronization {

    private static final Object KEY = new Object();

    final TransactionEffects effects = new TransactionEffects();
    private final IdentityHashMap<Object, Integer> sizeAtSavepoint = new IdentityHashMap<>(0);

    private SynchronizedTransaction() {}

    static boolean isActive() {
        return TransactionSynchronizationManager.isActualTransactionActive()
                && TransactionSynchronizationManager.isSynchronizationActive();
    }

    /** Returns the object that follows the active transaction, and makes it if it does not exist yet. */
    static SynchronizedTransaction current() {
        if (TransactionSynchronizationManager.getResource(KEY) instanceof SynchronizedTransaction known) {
            return known;
        }
        SynchronizedTransaction made = new SynchronizedTransaction();
        TransactionSynchronizationManager.registerSynchronization(made);
        made.resume();
        return made;
    }

    /** Covers an object that was made too late for {@link #beforeCommit}, by a listener that runs before the commit. */
    static void beginCommit() {
        if (TransactionSynchronizationManager.getResource(KEY) instanceof SynchronizedTransaction known) {
            known.effects.beginCommit();
        }
    }

    @Override
    public int getOrder() {
        return Ordered.HIGHEST_PRECEDENCE;
    }

    @Override
    public void suspend() {
        if (TransactionSynchronizationManager.getResource(KEY) == this) {
            TransactionSynchronizationManager.unbindResource(KEY);
        }
    }

    @Override
    public void resume() {
        if (!effects.hasEnded()) {
            TransactionSynchronizationManager.bindResource(KEY, this);
        }
    }

    @Override
    public void savepoint(Object savepoint) {
        sizeAtSavepoint.put(savepoint, effects.size());
    }

    @Override
    public void savepointRollback(Object savepoint) {
        effects.dropFrom(sizeAtSavepoint.getOrDefault(savepoint, 0));
    }

    @Override
    public void beforeCommit(boolean readOnly) {
        effects.beginCommit();
    }

    @Override
    public void afterCommit() {
        suspend();
        effects.committed();
    }

    /** An object that another synchronization's {@code afterCommit} has made gets only this call. */
    @Override
    public void afterCompletion(int status) {
        suspend();
        if (status == STATUS_COMMITTED) {
            effects.committed();
        } else {
            effects.notCommitted(status == STATUS_UNKNOWN);
        }
    }
}
