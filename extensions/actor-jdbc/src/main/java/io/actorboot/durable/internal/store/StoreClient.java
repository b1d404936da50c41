package io.actorboot.durable.internal.store;

import io.actorboot.ActorException;
import io.actorboot.durable.MaybeStoredException;
import io.actorboot.spi.NodeSpi;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;

/**
 * Does the reads and commits of all actors in groups. Safe on any thread.
 *
 * <p>A worker takes everything that is waiting, and sends it to the database together. Whatever arrives meanwhile forms
 * the next group. So a lone write never waits for a timer, and groups grow by themselves under load.
 *
 * <p>The first worker has a connection that is reserved for it, so handlers that hold all the other connections cannot
 * starve it. The second worker helps while the first is busy. It borrows a connection for each round, and takes work
 * only when it has one. If the first worker has no connection, it fails all that waits.
 */
public final class StoreClient implements AutoCloseable {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Durable");
    private static final int MAX_GROUP = 1_000;
    private static final int MAX_GROUP_BYTES = 4 << 20;
    private static final long LOCK_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    /** A smaller group gains more by waiting for the first worker than by a commit of its own. */
    private static final int WRITES_FOR_SECOND_WORKER = 32;

    public final DurableStore store;
    private final NodeSpi node;
    private final StoreListener listener;
    private final ReadQueue<ActorId, StateRow> states = new ReadQueue<>(StoreSession::states);
    private final ReadQueue<NamedId, MessageRow> reminders = new ReadQueue<>(StoreSession::reminders);
    private final ReadQueue<NamedId, KeptReply> replies = new ReadQueue<>(StoreSession::replies);
    private final List<ReadQueue<?, ?>> reads = List.of(states, reminders, replies);
    private final Queue<Committable> writes = new ConcurrentLinkedQueue<>();
    private final AtomicInteger waitingWrites = new AtomicInteger();
    private final AtomicInteger runningTasks = new AtomicInteger();
    private final Queue<Task> tasks = new ConcurrentLinkedQueue<>();
    private final @Nullable ExecutorService threads;
    private final Worker first;
    private final @Nullable Worker second;
    private volatile @Nullable RuntimeException outage;
    private volatile long answeredAt;
    private volatile Consumer<Write> afterCommit = write -> {};

    public StoreClient(DurableStore store, NodeSpi node, StoreListener listener) {
        this.store = store;
        this.node = node;
        this.listener = listener;
        this.answeredAt = node.time().nanoTime();
        // The work of a test's store must be steps of its simulation.
        this.threads = store.isPrivate()
                ? null
                : Executors.newFixedThreadPool(
                        2,
                        Thread.ofPlatform()
                                .daemon()
                                .inheritInheritableThreadLocals(false)
                                .name("actor-jdbc-", 1)
                                .factory());
        this.first = new Worker(store::reservedSession);
        this.second = threads == null ? null : new Worker(store::openSession);
    }

    /** Adds code that is told of each write that has been committed. It must be quick. */
    public synchronized void onCommit(Consumer<Write> code) {
        afterCommit = afterCommit.andThen(code);
    }

    /** Returns why the first worker had no connection when it last asked, or null if it had one. */
    public @Nullable RuntimeException outage() {
        return outage;
    }

    /** Returns how long ago a worker last finished a round with the database. */
    public long nanosSinceAnswer() {
        return node.time().nanoTime() - answeredAt;
    }

    public CompletableFuture<@Nullable StateRow> state(ActorId id) {
        return request(states, id);
    }

    public @Nullable MessageRow reminder(NamedId id) {
        return read(reminders, id);
    }

    public @Nullable KeptReply reply(NamedId id) {
        return read(replies, id);
    }

    private <I, R> CompletableFuture<@Nullable R> request(ReadQueue<I, R> queue, I id) {
        CompletableFuture<@Nullable R> result = node.newFuture();
        queue.add(id, result);
        wake(true);
        return result;
    }

    private <I, R> @Nullable R read(ReadQueue<I, R> queue, I id) {
        try {
            return await(request(queue, id));
        } catch (DataAccessException e) {
            throw new ReadFailure(e);
        }
    }

    /** Waits for a future. An interrupt, which is how a kill arrives, ends the wait with an {@link ActorException}. */
    public static <T extends @Nullable Object> T await(CompletableFuture<T> future) {
        try {
            return future.get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new MaybeStoredException("The thread was interrupted while it waited for the database.", e);
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException failure ? failure : new IllegalStateException(e.getCause());
        }
    }

    public void submit(Committable work) {
        writes.add(work);
        wake(waitingWrites.incrementAndGet() >= WRITES_FOR_SECOND_WORKER || runningTasks.get() > 0);
    }

    /** Submits a write. The callback runs on a worker, so it must be quick. */
    public void submit(Write write, Consumer<Outcome> done) {
        submit(new SingleWrite(write, done));
    }

    public CompletableFuture<Outcome> submit(Write write) {
        CompletableFuture<Outcome> outcome = node.newFuture();
        submit(write, outcome::complete);
        return outcome;
    }

    /** Commits a write, and waits for its outcome. */
    public Outcome commit(Write write) {
        return await(submit(write));
    }

    /** Makes a write in this thread's transaction, and returns false after a conflict. */
    public boolean write(DurableStore.Transaction transaction, Write write) {
        if (!transaction.write(write)) {
            if (write.state() != null) {
                listener.conflict();
            }
            return false;
        }
        writesOf(transaction).add(write);
        return true;
    }

    /** Returns the last change of this thread's transaction that matches, if the store's queries do not show it. */
    public @Nullable Change lastChangeIn(DurableStore.Transaction transaction, Predicate<Change> wanted) {
        return transaction.showsOwnWrites() ? null : writesOf(transaction).findLast(wanted);
    }

    /** Returns a mark of this thread's transaction, which no other transaction has. */
    public long markOf(DurableStore.Transaction transaction) {
        return writesOf(transaction).mark;
    }

    private TransactionWrites writesOf(DurableStore.Transaction transaction) {
        return TransactionWrites.of(this, transaction, afterCommit, listener);
    }

    /** Runs quick queries on a worker. {@code failed} gets what they throw, or why they could not run. */
    public void execute(Consumer<StoreSession> queries, Consumer<Throwable> failed) {
        tasks.add(new Task(queries, failed));
        wake(true);
    }

    /** Runs queries that may be slow, on this thread and with a connection that no worker needs. */
    public <T> T administer(Function<Administration, T> queries) {
        try (StoreSession session = store.openSession()) {
            return queries.apply(session.administration());
        }
    }

    private void wake(boolean wantsHelp) {
        if (!first.start() && wantsHelp && second != null) {
            second.start();
        }
    }

    private boolean hasWork() {
        return !writes.isEmpty() || !tasks.isEmpty() || !states.isEmpty() || !reminders.isEmpty() || !replies.isEmpty();
    }

    private void round(StoreSession session) {
        outage = null;
        commitGroup(session::commit);
        for (ReadQueue<?, ?> queue : reads) {
            queue.runGroup(session);
        }
        Task task = tasks.poll();
        if (task != null) {
            runningTasks.incrementAndGet();
            try {
                task.queries().accept(session);
            } catch (RuntimeException | Error e) {
                task.failed().accept(e);
            } finally {
                runningTasks.decrementAndGet();
            }
        }
    }

    private void failAll(RuntimeException cause) {
        outage = cause;
        commitGroup(group -> Collections.nCopies(group.size(), new Outcome(Outcome.Kind.UNAVAILABLE, cause)));
        reads.forEach(queue -> queue.failAll(cause));
        for (Task task = tasks.poll(); task != null; task = tasks.poll()) {
            task.failed().accept(cause);
        }
    }

    private void commitGroup(Function<List<Write>, List<Outcome>> commit) {
        List<Committable> owners = new ArrayList<>();
        List<Write> group = new ArrayList<>();
        List<Outcome> outcomes;
        try {
            takeGroup(owners, group);
            if (group.isEmpty()) {
                return;
            }
            long start = System.nanoTime();
            outcomes = commit.apply(group);
            if (outcomes.contains(Outcome.COMMITTED)) {
                listener.committed(group.size(), System.nanoTime() - start);
            }
        } catch (RuntimeException | Error e) {
            Outcome unknown = new Outcome(Outcome.Kind.UNKNOWN, e);
            owners.forEach(owner -> node.runWithRetries(() -> owner.finish(unknown)));
            return;
        }
        for (int i = 0; i < group.size(); i++) {
            try {
                finish(owners.get(i), group.get(i), outcomes.get(i));
            } catch (RuntimeException | Error e) {
                LOG.error("The outcome of a commit could not be reported", e);
            }
        }
    }

    private void takeGroup(List<Committable> owners, List<Write> group) {
        long bytes = 0;
        for (Committable next;
                group.size() < MAX_GROUP && bytes < MAX_GROUP_BYTES && (next = writes.poll()) != null; ) {
            waitingWrites.decrementAndGet();
            owners.add(next);
            Write write = next.take();
            if (write == null) {
                owners.removeLast().finish(Outcome.COMMITTED);
            } else {
                group.add(write);
                bytes += write.size();
            }
        }
    }

    private void finish(Committable owner, Write write, Outcome outcome) {
        if (outcome.kind() == Outcome.Kind.LOCKED) {
            node.time()
                    .schedule(
                            LOCK_PAUSE_NANOS,
                            () -> submit(new Write(write.state(), write.changes(), true), owner::finish));
            return;
        }
        if (outcome.kind() == Outcome.Kind.CONFLICT && write.state() != null) {
            listener.conflict();
        }
        owner.finish(outcome);
        if (outcome.kind() == Outcome.Kind.COMMITTED && !write.changes().isEmpty()) {
            afterCommit.accept(write);
        }
    }

    /** Gives the workers a moment to finish. The node has closed by now, so only a kill can have left work. */
    @Override
    public void close() {
        if (threads != null) {
            threads.shutdown();
            try {
                threads.awaitTermination(2, TimeUnit.SECONDS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
            threads.shutdownNow();
        }
        store.close();
    }

    private record Task(Consumer<StoreSession> queries, Consumer<Throwable> failed) {}

    private record SingleWrite(Write take, Consumer<Outcome> done) implements Committable {

        @Override
        public void finish(Outcome outcome) {
            done.accept(outcome);
        }
    }

    private final class Worker implements Runnable {

        private final Supplier<StoreSession> sessions;
        private final AtomicBoolean running = new AtomicBoolean();

        Worker(Supplier<StoreSession> sessions) {
            this.sessions = sessions;
        }

        /** Returns false if the worker is running already. It then looks for work once more before it stops. */
        boolean start() {
            if (running.get() || !running.compareAndSet(false, true)) {
                return false;
            }
            try {
                if (threads == null) {
                    node.execute(this);
                } else {
                    threads.execute(this);
                }
            } catch (RejectedExecutionException | OutOfMemoryError e) {
                running.set(false);
                failAll(new DatabaseUnavailableException("The application is closing, or has no memory left.", e));
            }
            return true;
        }

        @Override
        public void run() {
            boolean goesOn;
            do {
                goesOn = runRound();
                if (!goesOn || !hasWork()) {
                    running.set(false);
                    goesOn = goesOn && hasWork() && running.compareAndSet(false, true);
                }
            } while (goesOn);
        }

        /** Returns false if the second worker should leave the rest to the first. */
        private boolean runRound() {
            try (StoreSession session = sessions.get()) {
                round(session);
                answeredAt = node.time().nanoTime();
            } catch (RuntimeException | Error e) {
                if (this != first) {
                    return false;
                }
                node.runWithRetries(
                        () -> failAll(e instanceof RuntimeException failure ? failure : new IllegalStateException(e)));
            }
            return this == first
                    || waitingWrites.get() >= (runningTasks.get() > 0 ? 1 : WRITES_FOR_SECOND_WORKER)
                    || !reads.stream().allMatch(ReadQueue::isEmpty);
        }
    }

    /** Says that a row could not be read. A step that needs the row is not stored, and its handler is not at fault. */
    public static final class ReadFailure extends DataAccessException {

        public ReadFailure(DataAccessException cause) {
            super(cause.getMessage(), cause);
        }

        public Outcome outcome() {
            return new Outcome(
                    getCause() instanceof DatabaseUnavailableException
                            ? Outcome.Kind.UNAVAILABLE
                            : Outcome.Kind.REFUSED,
                    getCause());
        }
    }
}
