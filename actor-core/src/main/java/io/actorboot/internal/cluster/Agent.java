package io.actorboot.internal.cluster;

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
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.slf4j.Logger;

/** Runs the cluster's work of one node, one task at a time, and has the parties review after each run of tasks. */
final class Agent implements Executor {

    final ActorNode node;
    final NodeSpi inside;
    final TimeSource time;
    final Logger log;
    final Store store;
    final Paths paths;
    final Tenancy tenancy;
    final Ledger ledger;

    /** The watched keys. Any thread may read it. */
    final NavigableMap<String, Store.Entry> view = new ConcurrentSkipListMap<>();

    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean scheduled = new AtomicBoolean();
    private final Set<Party> parties = new LinkedHashSet<>();
    private final boolean inline;
    private boolean draining;
    private boolean leaving;
    private volatile boolean stopped;

    /** On a node of its own it is inline: the work is done by whoever causes it, and so shows at once. */
    Agent(ActorNode node, Store store, String cluster, boolean inline) {
        this.node = node;
        this.inside = NodeSpi.of(node);
        this.time = inside.time();
        this.log = inside.logger("io.actorboot.Cluster");
        this.store = store;
        this.paths = new Paths(cluster, node.name());
        this.inline = inline;
        this.tenancy = new Tenancy(this);
        this.ledger = new Ledger(this);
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
            inside.execute(this::drain);
        }
    }

    /** Has the parties review. Safe on any thread. */
    void nudge() {
        execute(() -> {});
    }

    Cancellable after(long nanos, Runnable task) {
        return time.schedule(nanos, () -> inside.execute(() -> execute(task)));
    }

    private synchronized void drain() {
        if (draining) {
            return;
        }
        draining = true;
        scheduled.set(false);
        try {
            while (!tasks.isEmpty() && !stopped) {
                for (int left = tasks.size(); left > 0; left--) {
                    guarded(tasks.remove());
                }
                List.copyOf(parties).forEach(party -> guarded(party::review));
                guarded(tenancy::review);
                guarded(ledger::review);
            }
        } finally {
            draining = false;
        }
    }

    private void guarded(Runnable step) {
        try {
            step.run();
        } catch (RuntimeException e) {
            log.error("A step in the cluster's work of {} has failed", node.name(), e);
        }
    }

    void watch() {
        store.watch(paths.watched(), changes -> execute(() -> changes.forEach(this::apply)));
    }

    private void apply(Store.Change change) {
        Store.Entry after = change.entry();
        Store.Entry before = after == null ? view.remove(change.key()) : view.put(change.key(), after);
        ledger.changed(change.key(), after);
        parties.forEach(party -> guarded(() -> party.changed(change.key(), before, after)));
    }

    /** Safe on any thread. */
    void hear(String from, ClusterMessage message) {
        execute(() -> parties.forEach(party -> guarded(() -> party.heard(from, message))));
    }

    SortedMap<String, Store.Entry> under(String prefix) {
        return view.subMap(prefix, prefix + Character.MAX_VALUE);
    }

    void add(Party party) {
        parties.add(party);
    }

    void remove(Party party) {
        parties.remove(party);
    }

    boolean all(Predicate<Party> test) {
        return parties.stream().allMatch(test);
    }

    /** Completes the future at the end of the first review that finds the condition true. Safe on any thread. */
    CompletableFuture<Boolean> when(BooleanSupplier condition) {
        CompletableFuture<Boolean> met = inside.newFuture();
        execute(() -> add(new Party() {
            @Override
            public void review() {
                if (met.isDone() || condition.getAsBoolean()) {
                    remove(this);
                    met.complete(true);
                }
            }
        }));
        return met;
    }

    void beginLeaving() {
        leaving = true;
    }

    boolean isLeaving() {
        return leaving;
    }

    /** Safe on any thread. */
    void stop() {
        stopped = true;
        store.close();
    }
}
