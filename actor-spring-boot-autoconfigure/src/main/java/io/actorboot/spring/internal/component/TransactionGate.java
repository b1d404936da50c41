package io.actorboot.spring.internal.component;

import io.actorboot.spi.SendGate;
import java.util.ArrayList;
import java.util.List;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Holds the messages that a component sends inside a transaction until the transaction has committed. */
public enum TransactionGate implements SendGate {
    INSTANCE;

    @Override
    public boolean isHolding(Kind kind) {
        return kind != Kind.FAILURE
                && kind != Kind.REJECTION
                && TransactionSynchronizationManager.isActualTransactionActive()
                && TransactionSynchronizationManager.isSynchronizationActive();
    }

    @Override
    public void hold(Effect effect) {
        TransactionSynchronizationManager.registerSynchronization(new PendingEffect(effect));
    }

    private static final class PendingEffect implements TransactionSynchronization {
        private final Effect effect;
        private final List<Object> laterSavepoints = new ArrayList<>(0);
        private boolean undone;

        PendingEffect(Effect effect) {
            this.effect = effect;
        }

        @Override
        public void savepoint(Object savepoint) {
            laterSavepoints.add(savepoint);
        }

        @Override
        public void savepointRollback(Object savepoint) {
            undone |= !laterSavepoints.contains(savepoint);
        }

        /** {@code afterCommit} would miss a message that is sent from another synchronization's {@code afterCommit}. */
        @Override
        public void afterCompletion(int status) {
            if (status == STATUS_COMMITTED && !undone) {
                effect.commit().accept(effect.message());
            } else {
                effect.rollback().run();
            }
        }
    }
}
