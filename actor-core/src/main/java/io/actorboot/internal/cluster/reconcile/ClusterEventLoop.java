package io.actorboot.internal.cluster.reconcile;

import io.actorboot.ActorNode;
import io.actorboot.Cancellable;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.TimeSource;
import io.actorboot.spi.cluster.Store;
import io.actorboot.spi.transport.ClusterMessage;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.Set;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * The event loop that runs all of one node's cluster logic.
 *
 * <p>The loop keeps a local copy of the store's keys, called the view, which a watch keeps up to date. Everything that
 * happens becomes a task in one queue: a change of a key, a message from another node, a timer, or a request from the
 * application. The loop runs the tasks one at a time, so the code that it calls needs no locks. The loop has no thread
 * of its own. It runs on the node's scheduler while it has tasks. It is submitted through a timer's worker, so a
 * platform thread runs it when all runners are busy, and votes and heartbeats are not delayed.
 *
 * <p>After each batch of tasks, the loop calls every {@link Reconciler}. A reconciler compares what it wants with what
 * the view shows, and acts on the difference, as a Kubernetes controller does. Then {@link LeaseKeeper} obtains or
 * gives up the node's lease, and {@link LeasedKeys} writes the keys that the reconcilers want. The result of a write
 * comes back through the watch and starts the next round. Because every decision is based on the view, a request whose
 * outcome is unknown needs no special handling.
 *
 * <p>Unless a member says that it is safe on any thread, only code that runs on the loop may use it.
 */
public final class ClusterEventLoop implements Executor {

    /** A store answers or fails each request well within this time. */
    private static final long ANSWER_NANOS = TimeUnit.SECONDS.toNanos(10);

    public final ActorNode node;
    public final NodeSpi spi;
    public final TimeSource time;
    public final Logger log;
    public final Store store;
    public final StoreKeys keys;
    public final LeaseKeeper leaseKeeper;
    public final LeasedKeys leasedKeys;

    /** The local copy of the watched keys. Any thread may read it. */
    public final NavigableMap<String, Store.Entry> view = new ConcurrentSkipListMap<>();

    /** Whether this node only routes the messages for keys and singletons. */
    public volatile boolean servesNothing;

    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean scheduled = new AtomicBoolean();
    private final Set<Reconciler> reconcilers = new LinkedHashSet<>();
    private final Executor submitter;
    private final Runnable submit;
    private final Runnable round = this::runRound;
    private final boolean inline;
    private boolean draining;
    private boolean leaving;
    private volatile boolean stopped;

    /**
     * An inline loop runs each task on the thread that submits it, so the effect is visible at once. A standalone node
     * uses an inline loop.
     */
    public ClusterEventLoop(ActorNode node, Store store, String cluster, boolean inline) {
        this.node = node;
        this.spi = NodeSpi.of(node);
        this.time = spi.time();
        this.log = spi.logger("io.actorboot.Cluster");
        this.store = store;
        this.keys = new StoreKeys(cluster, node.name());
        this.inline = inline;
        this.submitter = time.executorFor(ClusterEventLoop.class);
        Runnable drain = this::drain;
        this.submit = () -> spi.execute(drain);
        this.leaseKeeper = new LeaseKeeper(this);
        this.leasedKeys = new LeasedKeys(this);
    }

    /** Safe on any thread. */
    @Override
    public void execute(Runnable task) {
        if (stopped) {
            return;
        }
        tasks.add(task);
        if (inline) {
            drain();
        } else if (!scheduled.getAndSet(true)) {
            submitter.execute(submit);
        }
    }

    /** Makes the reconcilers run soon. Safe on any thread. */
    public void wakeUp() {
        execute(() -> {});
    }

    /** Runs the task on the loop after the delay. */
    public Cancellable schedule(long nanos, Runnable task) {
        // An inline loop would run the task on the timer's worker.
        return time.schedule(nanos, inline ? () -> spi.execute(() -> execute(task)) : () -> execute(task));
    }

    /**
     * Gives the outcome of a request to code on the loop, once. If an error such as a lack of memory loses the answer,
     * the outcome is a time-out.
     */
    public <T> void whenAnswered(CompletableFuture<T> answer, BiConsumer<@Nullable T, @Nullable Throwable> then) {
        AtomicBoolean told = new AtomicBoolean();
        BiConsumer<@Nullable T, @Nullable Throwable> once = (value, failure) -> {
            if (!told.get()) {
                then.accept(value, failure);
                told.set(true);
            }
        };
        Cancellable timer = answer.isDone()
                ? () -> false
                : schedule(ANSWER_NANOS, () -> once.accept(null, new TimeoutException("its answer was lost")));
        var unused = answer.whenComplete((value, failure) -> {
            execute(() -> once.accept(value, failure));
            timer.cancel();
        });
    }

    private synchronized void drain() {
        if (draining) {
            return;
        }
        draining = true;
        scheduled.set(false);
        try {
            while (!tasks.isEmpty() && !stopped) {
                runAndLogFailure(round);
            }
        } finally {
            draining = false;
        }
    }

    private void runRound() {
        for (int remaining = tasks.size(); remaining > 0; remaining--) {
            runAndLogFailure(tasks.remove());
        }
        List.copyOf(reconcilers).forEach(reconciler -> runAndLogFailure(reconciler::reconcile));
        runAndLogFailure(leaseKeeper::reconcile);
        runAndLogFailure(leasedKeys::reconcile);
    }

    /**
     * A step that runs out of memory is repeated, because a change or an answer that is skipped does not come again.
     */
    private void runAndLogFailure(Runnable step) {
        Throwable failure = spi.runWithRetries(step);
        try {
            if (failure != null) {
                log.error("A step in the cluster's work of {} has failed", node.name(), failure);
            }
        } catch (Throwable unloggable) {
            // The other steps matter more than this line.
        }
    }

    public void watch() {
        store.watch(keys.watched(), changes -> execute(() -> changes.forEach(this::apply)));
    }

    private void apply(Store.Change change) {
        Store.Entry after = change.entry();
        Store.Entry before = after == null ? view.remove(change.key()) : view.put(change.key(), after);
        leasedKeys.onKeyChanged(change.key(), after);
        reconcilers.forEach(reconciler -> runAndLogFailure(() -> reconciler.onKeyChanged(change.key(), before, after)));
    }

    /** Safe on any thread. */
    public void receive(String from, ClusterMessage message) {
        execute(() -> reconcilers.forEach(reconciler -> runAndLogFailure(() -> reconciler.onMessage(from, message))));
    }

    public SortedMap<String, Store.Entry> entriesUnder(String prefix) {
        return view.subMap(prefix, prefix + Character.MAX_VALUE);
    }

    /** Returns the names of the folders of one kind that have a key in the view. */
    public List<String> namesOf(String kind) {
        return keys.namesIn(kind, entriesUnder(keys.prefixOf(kind)).keySet());
    }

    public void add(Reconciler reconciler) {
        reconcilers.add(reconciler);
    }

    public void remove(Reconciler reconciler) {
        reconcilers.remove(reconciler);
    }

    public boolean allMatch(Predicate<Reconciler> test) {
        return reconcilers.stream().allMatch(test);
    }

    /** Returns a future that completes in the first round in which the condition is true. Safe on any thread. */
    public CompletableFuture<Boolean> whenTrue(BooleanSupplier condition) {
        CompletableFuture<Boolean> met = spi.newFuture();
        execute(() -> add(new Reconciler() {
            @Override
            public void reconcile() {
                if (met.isDone() || condition.getAsBoolean()) {
                    remove(this);
                    met.complete(true);
                }
            }
        }));
        return met;
    }

    public void beginLeaving() {
        leaving = true;
    }

    public boolean isLeaving() {
        return leaving;
    }

    /** Safe on any thread. */
    public void stop() {
        stopped = true;
        store.close();
    }
}
