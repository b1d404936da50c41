package io.actorboot.durable.internal.step;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorException;
import io.actorboot.durable.internal.store.Outcome;
import io.actorboot.durable.internal.store.StoreClient;
import io.actorboot.durable.internal.store.Write;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * The transaction of one {@code @Transactional} step. Its methods throw {@link StepFailure} if the database fails it.
 */
final class StepTransaction implements TransactionSynchronization {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Durable");

    private final StoreClient client;
    private final PlatformTransactionManager manager;
    private final TransactionDefinition definition;
    private @Nullable TransactionStatus status;
    private @Nullable Supplier<Write> write;
    private boolean isWriting;
    private boolean hasWritten;
    private int completion = STATUS_UNKNOWN;

    StepTransaction(StoreClient client, HandlerTransactions.Definition transaction) {
        this.client = client;
        this.manager = requireNonNull(transaction.manager());
        this.definition = transaction.outer();
    }

    /** Begins the transaction and runs the handler. If the handler throws, the transaction is rolled back. */
    @Nullable
    Object run(Callable<@Nullable Object> handler) throws Exception {
        // The pool would make the caller wait far longer than its time-out.
        RuntimeException outage = client.outage();
        if (outage != null) {
            throw new StepFailure(new Outcome(Outcome.Kind.UNAVAILABLE, outage));
        }
        try {
            status = manager.getTransaction(definition);
            return handler.call();
        } catch (Exception | Error e) {
            // If the transaction could begin and roll back, a connection that has failed is that of another database.
            boolean isConnected = status != null && rollBack();
            if ((isConnected ? client.store.isOutage(e) : client.store.isConnectionFailure(e))
                    && !(e instanceof ActorException)) {
                throw new StepFailure(new Outcome(Outcome.Kind.UNAVAILABLE, e));
            }
            throw e;
        }
    }

    /** Commits with the step's write, and returns true. Returns false after a rollback that the handler has wanted. */
    boolean end(boolean isAccepted, Supplier<Write> stepWrite) {
        if (!isAccepted || requireNonNull(status).isRollbackOnly()) {
            rollBack();
            return false;
        }
        write = stepWrite;
        // It is registered last, so that what the application's listeners do before the commit is part of the step.
        TransactionSynchronizationManager.registerSynchronization(this);
        try {
            manager.commit(status);
        } catch (RuntimeException e) {
            if (completion == STATUS_COMMITTED) {
                LOG.error("A listener has failed after the commit of a step", e);
            } else if (e instanceof StepFailure || !isWriting) {
                throw e;
            } else {
                // If the rollback after a failed commit has failed too, its exception hides the first one.
                boolean isLost = (completion != STATUS_ROLLED_BACK && !isRollbackOfJpa(e))
                        || client.store.isConnectionFailure(e);
                Outcome.Kind ifLost = hasWritten ? Outcome.Kind.UNKNOWN : Outcome.Kind.UNAVAILABLE;
                throw new StepFailure(new Outcome(isLost ? ifLost : Outcome.Kind.REFUSED, e));
            }
        }
        return true;
    }

    @Override
    public void beforeCommit(boolean readOnly) {
        if (requireNonNull(status).isRollbackOnly()) {
            throw new UnexpectedRollbackException("A listener has marked the step's transaction for rollback.");
        }
        Write sealed = requireNonNull(write).get();
        isWriting = true;
        if (!client.write(requireNonNull(client.store.currentTransaction()), sealed)) {
            throw new StepFailure(Outcome.CONFLICT);
        }
        hasWritten = true;
    }

    @Override
    public void afterCompletion(int outcome) {
        completion = outcome;
    }

    /** Returns false if the rollback has failed. */
    private boolean rollBack() {
        try {
            manager.rollback(requireNonNull(status));
            return true;
        } catch (RuntimeException e) {
            LOG.debug("A step's transaction could not be rolled back, and ends with its connection", e);
            return false;
        }
    }

    /** Spring reports an unknown outcome if an entity's callback or its validation fails in the flush. */
    private static boolean isRollbackOfJpa(RuntimeException failure) {
        return failure.getCause() != null
                && failure.getCause().getClass().getName().equals("jakarta.persistence.RollbackException");
    }
}
