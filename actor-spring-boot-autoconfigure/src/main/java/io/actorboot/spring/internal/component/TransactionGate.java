package io.actorboot.spring.internal.component;

import io.actorboot.spi.SendGate;
import java.util.ArrayList;
import java.util.List;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Holds what a component sends inside a transaction until that has committed. */
enum TransactionGate implements SendGate {
    INSTANCE;

    @Override
    public boolean isHolding() {
        return TransactionSynchronizationManager.isActualTransactionActive()
                && TransactionSynchronizationManager.isSynchronizationActive();
    }

    @Override
    public void hold(Effect effect) {
        TransactionSynchronizationManager.registerSynchronization(new Held(effect));
    }

    private static final class Held implements TransactionSynchronization {
        private final Effect effect;
        private final List<Object> laterSavepoints = new ArrayList<>(0);
        private boolean undone;

        Held(Effect effect) {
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

        /** Not afterCommit: a send made from another synchronization's afterCommit would miss that. */
        @Override
        public void afterCompletion(int status) {
            (status == STATUS_COMMITTED && !undone ? effect.commit() : effect.rollback()).run();
        }
    }
}
