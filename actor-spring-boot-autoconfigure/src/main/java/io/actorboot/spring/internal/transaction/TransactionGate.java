package io.actorboot.spring.internal.transaction;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.spi.HostedActor;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.SendGate;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Holds the messages that a component sends inside a transaction until the transaction has committed. */
public enum TransactionGate implements SendGate {
    INSTANCE;

    @Override
    public boolean isHolding(Kind kind) {
        return kind != Kind.FAILURE
                && kind != Kind.REJECTION
                && (SynchronizedTransaction.isActive() || UnsynchronizedTransactions.innermost() != null);
    }

    @Override
    public void hold(Effect effect) {
        requireNonNull(current()).add(effect);
    }

    /** A manager that does not synchronize suspends the synchronized transaction, so such a one is the innermost. */
    private static @Nullable TransactionEffects current() {
        return SynchronizedTransaction.isActive()
                ? SynchronizedTransaction.current().effects
                : UnsynchronizedTransactions.innermost();
    }

    /** Returns this thread's transaction, or null if it has none that can write. */
    public static @Nullable TransactionEffects writingTransaction() {
        return TransactionSynchronizationManager.isCurrentTransactionReadOnly() ? null : current();
    }

    @Override
    public @Nullable String openTransaction() {
        return TransactionSynchronizationManager.isActualTransactionActive()
                ? requireNonNullElseGet(
                        TransactionSynchronizationManager.getCurrentTransactionName(), TransactionGate::describeHandler)
                : null;
    }

    /** A transaction of a {@code TransactionTemplate} has no name. */
    private static String describeHandler() {
        ProcessSpi process = ProcessSpi.current();
        return process != null && process.actor() instanceof HostedActor hosted
                ? "a handler of " + hosted.actorClass().getName()
                : "a handler";
    }
}
