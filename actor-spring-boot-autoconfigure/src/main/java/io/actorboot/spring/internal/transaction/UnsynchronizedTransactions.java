package io.actorboot.spring.internal.transaction;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.transaction.ConfigurableTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.support.DefaultTransactionStatus;

/**
 * Follows the transactions of a manager that runs no synchronizations, such as Kafka's. It adds itself as a listener to
 * each transaction manager that is a bean, because Boot gives listener beans only to some of them.
 */
public final class UnsynchronizedTransactions implements TransactionExecutionListener, BeanPostProcessor {

    private static final ThreadLocal<@Nullable Open> INNERMOST = new ThreadLocal<>();

    /** While it is zero, a send need not look at its thread. */
    private static final AtomicInteger OPEN = new AtomicInteger();

    private UnsynchronizedTransactions() {}

    public static BeanPostProcessor postProcessor() {
        return new UnsynchronizedTransactions();
    }

    /** Returns whether this thread is in such a transaction. */
    public static boolean isOpen() {
        return innermost() != null;
    }

    static @Nullable TransactionEffects innermost() {
        Open open = OPEN.get() == 0 ? null : INNERMOST.get();
        return open == null ? null : open.effects();
    }

    @Override
    public Object postProcessBeforeInitialization(Object bean, String beanName) {
        if (bean instanceof PlatformTransactionManager && bean instanceof ConfigurableTransactionManager manager) {
            manager.addListener(this);
        }
        return bean;
    }

    @Override
    public void afterBegin(TransactionExecution transaction, @Nullable Throwable failure) {
        if (failure == null
                && transaction instanceof DefaultTransactionStatus status
                && status.isNewTransaction()
                && !status.isNewSynchronization()) {
            INNERMOST.set(new Open(transaction, new TransactionEffects(), INNERMOST.get()));
            OPEN.incrementAndGet();
        }
    }

    @Override
    public void beforeCommit(TransactionExecution transaction) {
        TransactionEffects effects = effectsOf(transaction);
        if (effects != null) {
            effects.beginCommit();
        } else if (transaction.isNewTransaction()) {
            SynchronizedTransaction.beginCommit();
        }
    }

    @Override
    public void afterCommit(TransactionExecution transaction, @Nullable Throwable failure) {
        TransactionEffects effects = end(transaction);
        if (effects != null && failure == null) {
            effects.committed();
        } else if (effects != null) {
            effects.notCommitted(true);
        }
    }

    @Override
    public void afterRollback(TransactionExecution transaction, @Nullable Throwable failure) {
        TransactionEffects effects = end(transaction);
        if (effects != null) {
            effects.notCommitted(failure != null);
        }
    }

    private static @Nullable TransactionEffects effectsOf(TransactionExecution transaction) {
        Open open = OPEN.get() == 0 ? null : INNERMOST.get();
        return open != null && open.transaction() == transaction ? open.effects() : null;
    }

    private static @Nullable TransactionEffects end(TransactionExecution transaction) {
        TransactionEffects effects = effectsOf(transaction);
        if (effects != null) {
            INNERMOST.set(requireNonNull(INNERMOST.get()).outer());
            OPEN.decrementAndGet();
        }
        return effects;
    }

    private record Open(
            TransactionExecution transaction,
            TransactionEffects effects,
            @Nullable Open outer) {}
}
