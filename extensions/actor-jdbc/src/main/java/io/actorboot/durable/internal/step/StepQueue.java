package io.actorboot.durable.internal.step;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorException;
import io.actorboot.ExitStatus;
import io.actorboot.durable.MaybeStoredException;
import io.actorboot.durable.NotStoredException;
import io.actorboot.durable.internal.json.StateCodec;
import io.actorboot.durable.internal.store.ActorId;
import io.actorboot.durable.internal.store.Change;
import io.actorboot.durable.internal.store.Committable;
import io.actorboot.durable.internal.store.Marks;
import io.actorboot.durable.internal.store.Outcome;
import io.actorboot.durable.internal.store.RowLock;
import io.actorboot.durable.internal.store.StateWrite;
import io.actorboot.durable.internal.store.StoreClient;
import io.actorboot.durable.internal.store.Write;
import io.actorboot.spi.cluster.ClusterSpi;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The steps of one process that have run and have not been released, in order. Safe on any thread.
 *
 * <p>The queue has at most one write under way. When a worker is ready, it takes all the steps that wait as one write,
 * in which only the last state counts. After the commit it releases those steps, and the steps behind them that only
 * read. If a write fails, the queue fails for good: all its steps are lost, and the process is ended.
 *
 * <ol>
 *   <li>While the queue is busy, the store's workers know of it, and nothing else releases a step.
 *   <li>The queue is idle only after the effects of its last step have left, so later effects cannot overtake them.
 * </ol>
 */
final class StepQueue implements Committable {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Durable");
    private static final int MAX_STEPS = 1_000;
    private static final int MAX_BYTES = 4 << 20;
    private static final long MAX_BYTES_OF_NODE = Runtime.getRuntime().maxMemory() / 16;

    final ActorId actor;
    private final DurableComponent component;
    private final Consumer<ExitStatus> stopper;
    private final long owner;

    // Guarded by this.
    private @Nullable RowLock lock;
    private @Nullable RowLock lockAfterWrite;
    private List<DurableStep> waiting = List.of();
    private List<DurableStep> writing = List.of();
    private @Nullable DurableStep alone;
    private @Nullable CompletableFuture<Boolean> abandonedWrite;
    private boolean isWriteUnderWay;
    private long bytes;
    private @Nullable CompletableFuture<Boolean> whenIdle;
    private volatile boolean isBusy;
    private volatile @Nullable ActorException failure;

    /** The lock is null if the actor has no row. */
    StepQueue(DurableComponent component, ActorId actor, @Nullable RowLock lock, Consumer<ExitStatus> stopper) {
        this.component = component;
        this.actor = actor;
        this.lock = lock;
        this.owner = lock == null ? Marks.next() : lock.owner();
        this.stopper = stopper;
    }

    boolean isBusy() {
        return isBusy;
    }

    /** Returns why the process can store nothing more, or null if it can. */
    @Nullable
    ActorException failure() {
        return failure;
    }

    /** Queues a step. If too much waits, or the step requires it, this blocks until the queue is idle. */
    void add(DurableStep step) {
        boolean submits = false;
        boolean isFull = false;
        ActorException failed;
        synchronized (this) {
            failed = failure;
            if (failed == null) {
                waiting = waiting.isEmpty() ? new ArrayList<>(2) : waiting;
                dropOvertakenState(step);
                waiting.add(step);
                bytes += step.size;
                boolean isNodeFull = component.services.uncommittedBytes().addAndGet(step.size) > MAX_BYTES_OF_NODE;
                isFull = waiting.size() >= MAX_STEPS || bytes > MAX_BYTES || isNodeFull;
                submits = !isBusy;
                isBusy = true;
            }
        }
        if (failed != null) {
            step.fail(Outcome.CONFLICT, step.isRepeat ? failed : afterEarlierFailure(failed));
        } else if (submits) {
            component.services.client().submit(this);
        }
        if (isFull || step.blocksProcess) {
            awaitIdle();
        }
    }

    /** Only the last state is written, so the step before it need not keep its own. The new step takes its place. */
    private void dropOvertakenState(DurableStep step) {
        DurableStep last = waiting.isEmpty() ? null : waiting.getLast();
        if (last != null && last.state != null) {
            if (step.state == null) {
                step.state = last.state;
            }
            last.state = null;
        }
    }

    void awaitIdle() {
        if (!isBusy) {
            return;
        }
        CompletableFuture<Boolean> idle;
        synchronized (this) {
            if (!isBusy) {
                return;
            }
            whenIdle = whenIdle != null ? whenIdle : component.services.spi().newFuture();
            idle = whenIdle;
        }
        StoreClient.await(idle);
    }

    /** Waits for the earlier steps, and throws if one of them has failed. */
    void awaitCommitted() {
        awaitIdle();
        ActorException failed = failure;
        if (failed != null) {
            throw afterEarlierFailure(failed);
        }
    }

    /** Returns the last change that matches among the steps that may not be stored yet. */
    synchronized @Nullable Change findLast(Predicate<Change> wanted) {
        for (List<DurableStep> steps : List.of(waiting, writing)) {
            for (DurableStep step : steps.reversed()) {
                for (Change change : step.changes.reversed()) {
                    if (wanted.test(change)) {
                        return change;
                    }
                }
            }
        }
        return null;
    }

    @Override
    public synchronized @Nullable Write take() {
        if (failure != null) {
            return null;
        }
        isWriteUnderWay = true;
        writing = waiting;
        waiting = List.of();
        return writeOf(writing);
    }

    /** Returns the write of a step that commits alone. The queue is idle. */
    synchronized Write writeAlone(DurableStep step) {
        alone = step;
        return requireNonNull(writeOf(List.of(step)));
    }

    synchronized void committedAlone() {
        alone = null;
        lock = lockAfterWrite;
    }

    synchronized void endAlone() {
        alone = null;
    }

    private @Nullable Write writeOf(List<DurableStep> steps) {
        lockAfterWrite = lock;
        List<Change> changes = List.of();
        boolean stores = false;
        for (DurableStep step : steps) {
            stores |= step.stores;
            if (!step.changes.isEmpty()) {
                changes = changes.isEmpty() ? new ArrayList<>() : changes;
                changes.addAll(step.changes);
            }
        }
        if (!stores) {
            return null;
        }
        DurableStep last = steps.getLast();
        String json = last.keepsRow && last.state != null
                ? StateCodec.toRow(last.state, last.unknownFields)
                : lock == null ? "{}" : null;
        RowLock next =
                lock == null ? new RowLock(Marks.next(), owner, 1) : new RowLock(lock.id(), owner, lock.revision() + 1);
        lockAfterWrite = last.keepsRow ? next : null;
        return new Write(new StateWrite(actor, lock, next, component.codec.version(), json, last.keepsRow), changes);
    }

    @Override
    public void finish(Outcome outcome) {
        CompletableFuture<Boolean> abandoned;
        synchronized (this) {
            abandoned = abandonedWrite;
            isWriteUnderWay = false;
        }
        if (abandoned != null) {
            component.abandonedWrites.remove(actor, abandoned);
            abandoned.complete(true);
        }
        if (outcome.kind() != Outcome.Kind.COMMITTED) {
            fail(outcome);
            return;
        }
        List<DurableStep> committed;
        synchronized (this) {
            lock = lockAfterWrite;
            committed = writing;
            writing = List.of();
        }
        while (!committed.isEmpty()) {
            long released = 0;
            for (DurableStep step : committed) {
                release(step);
                released += step.size;
            }
            committed = takeReadsOrGoOn(released);
        }
    }

    private void release(DurableStep step) {
        try {
            step.release();
        } catch (RuntimeException | Error e) {
            LOG.error("The effects of a step of {} that has been committed could not all be carried out", actor, e);
        }
    }

    /**
     * Returns the steps at the front that only read. If there are none, the queue is submitted again or becomes idle.
     */
    private List<DurableStep> takeReadsOrGoOn(long released) {
        CompletableFuture<Boolean> idle = null;
        boolean submits;
        synchronized (this) {
            if (failure != null) {
                return List.of();
            }
            bytes -= released;
            component.services.uncommittedBytes().addAndGet(-released);
            int reads = 0;
            while (reads < waiting.size() && !waiting.get(reads).stores) {
                reads++;
            }
            if (reads > 0) {
                List<DurableStep> taken = List.copyOf(waiting.subList(0, reads));
                waiting.subList(0, reads).clear();
                return taken;
            }
            submits = !waiting.isEmpty();
            if (!submits) {
                waiting = List.of();
                isBusy = false; // (2)
                idle = whenIdle;
                whenIdle = null;
            }
        }
        if (submits) {
            component.services.client().submit(this);
        } else if (idle != null) {
            idle.complete(true);
        }
        return List.of();
    }

    /** Fails the steps and ends the process. */
    private void fail(Outcome outcome) {
        ActorException cause = outcome.toException("The step of " + actor);
        if (failure == null) {
            log(outcome, cause);
            // The signal is ahead of whatever the callers send next.
            stopper.accept(ExitStatus.failure(cause));
        }
        failSteps(outcome, cause);
    }

    /** Fails a step that is not in the queue, and ends the process. The steps in the queue are still committed. */
    void failAlone(Outcome outcome, DurableStep step) {
        endAlone();
        ActorException earlier = failure;
        ActorException cause =
                earlier != null ? afterEarlierFailure(earlier) : outcome.toException("The step of " + actor);
        if (earlier == null && isBusy) {
            stopper.accept(ExitStatus.failure(cause));
        } else if (earlier == null) {
            fail(outcome);
        }
        step.fail(outcome, cause);
    }

    /** Is called when the process is released. Only a process that was killed still has steps then. */
    void abandon() {
        DurableStep committing;
        ActorException cause;
        synchronized (this) {
            committing = alone;
            if (!isBusy && committing == null) {
                return;
            }
            cause = new MaybeStoredException(
                    "The step of " + actor + " may have been stored. Its process was killed during the commit.", null);
            failure = requireNonNullElse(failure, cause);
            // A write that makes the row has no mark that the next process could replace.
            if (isWriteUnderWay && lock == null) {
                abandonedWrite = component.services.spi().newFuture();
                component.abandonedWrites.put(actor, abandonedWrite);
            }
        }
        failSteps(new Outcome(Outcome.Kind.UNKNOWN, null), cause);
        if (committing != null) {
            committing.onLoss.accept(cause);
        }
    }

    private void failSteps(Outcome outcome, ActorException cause) {
        List<DurableStep> written;
        List<DurableStep> unwritten;
        CompletableFuture<Boolean> idle;
        synchronized (this) {
            failure = requireNonNullElse(failure, cause);
            written = writing;
            unwritten = waiting;
            writing = List.of();
            waiting = List.of();
            component.services.uncommittedBytes().addAndGet(-bytes);
            bytes = 0;
        }
        for (int i = 0; i < written.size(); i++) {
            // The database does not say which step it has refused. The first is blamed, and is tried alone next time.
            written.get(i).fail(i == 0 ? outcome : Outcome.CONFLICT, cause);
        }
        unwritten.forEach(step -> step.fail(Outcome.CONFLICT, step.isRepeat ? cause : afterEarlierFailure(cause)));
        synchronized (this) {
            isBusy = false;
            idle = whenIdle;
            whenIdle = null;
        }
        if (idle != null) {
            idle.complete(true);
        }
    }

    private NotStoredException afterEarlierFailure(ActorException cause) {
        return new NotStoredException(
                "The step of " + actor + " was not stored, because an earlier step has failed. " + cause.getMessage(),
                cause.getCause());
    }

    private void log(Outcome outcome, ActorException cause) {
        if (!component.services.warnings().admitsOnce(actor.name() + outcome.kind())) {
            return;
        }
        if (outcome.kind() != Outcome.Kind.CONFLICT) {
            LOG.error("{} The process starts again from what is stored.", cause.getMessage());
        } else if (ClusterSpi.of(component.services.node()).isShared()) {
            LOG.warn("Another process has taken over {}, so its steps that were under way are not stored", actor);
        } else {
            LOG.warn(
                    "Another application has written {} in the namespace '{}'. No update is lost, but"
                            + " calls fail while both use the same keys. Join them in a cluster, or give each its"
                            + " own actor.jdbc.namespace.",
                    actor,
                    component.services.settings().namespace());
        }
    }
}
