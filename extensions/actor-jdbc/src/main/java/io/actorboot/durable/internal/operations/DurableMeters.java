package io.actorboot.durable.internal.operations;

import io.actorboot.durable.internal.step.DurableRuntime;
import io.actorboot.durable.internal.store.Administration;
import io.actorboot.durable.internal.store.StoreListener;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;

/** The module's meters. The totals and the counts of rows are also there without a registry. */
public final class DurableMeters implements StoreListener {

    /** Counting rows may be slow, so the counts are kept for a while, and a scrape waits a second at most. */
    private static final long COUNT_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(5);

    private final AtomicBoolean isCounting = new AtomicBoolean();
    final LongAdder commits = new LongAdder();
    final LongAdder writes = new LongAdder();
    final LongAdder commitNanos = new LongAdder();
    final LongAdder conflicts = new LongAdder();
    private volatile @Nullable Recorders recorders;
    private volatile Administration.@Nullable Counts counts;
    private volatile long countBegan;
    private volatile long countedAt = System.nanoTime() - COUNT_INTERVAL_NANOS;

    public void bindTo(MeterRegistry registry, DurableRuntime runtime) {
        recorders = new Recorders(
                Timer.builder("actor.jdbc.commits")
                        .description("Commits of stored state and messages")
                        .register(registry),
                DistributionSummary.builder("actor.jdbc.group.size")
                        .description("Actors and other writers in one commit")
                        .register(registry),
                Counter.builder("actor.jdbc.conflicts")
                        .description("Writes of a state that another process had taken over")
                        .register(registry),
                Timer.builder("actor.jdbc.reminder.lateness")
                        .description("Time from when a reminder was due until its handler ran")
                        .register(registry));
        gauge(runtime, "actor.jdbc.backlog", Administration.Counts::outbox)
                .tag("kind", "outbox")
                .description("Stored messages that wait to be handled")
                .register(registry);
        gauge(runtime, "actor.jdbc.backlog", Administration.Counts::dueReminders)
                .tag("kind", "reminder")
                .description("Stored messages that wait to be handled")
                .register(registry);
        gauge(runtime, "actor.jdbc.parked", Administration.Counts::parked)
                .description("Stored messages that are no longer tried")
                .register(registry);
    }

    private Gauge.Builder<Supplier<Number>> gauge(
            DurableRuntime runtime, String name, ToLongFunction<Administration.Counts> count) {
        return Gauge.builder(name, () -> {
            Administration.Counts known = counts(runtime);
            return known == null ? Double.NaN : (double) count.applyAsLong(known);
        });
    }

    /** Returns the recent counts of rows, or null if the database has not answered. */
    Administration.@Nullable Counts counts(DurableRuntime runtime) {
        if (runtime.isRunning()
                && System.nanoTime() - countedAt >= COUNT_INTERVAL_NANOS
                && isCounting.compareAndSet(false, true)) {
            countBegan = System.nanoTime();
            CompletableFuture.runAsync(
                            () -> count(runtime), task -> Thread.ofVirtual().start(task))
                    .completeOnTimeout(null, 1, TimeUnit.SECONDS)
                    .join();
        }
        boolean hangs = isCounting.get() && System.nanoTime() - countBegan > COUNT_INTERVAL_NANOS;
        return hangs ? null : counts;
    }

    /** Makes the next reader count the rows again. */
    void expireCounts() {
        countedAt = System.nanoTime() - COUNT_INTERVAL_NANOS;
    }

    private void count(DurableRuntime runtime) {
        try {
            counts = runtime.client.administer(tables -> tables.counts(runtime.lastingComponents, runtime.now()));
        } catch (DataAccessException unknownForNow) {
            counts = null;
        } finally {
            countedAt = System.nanoTime();
            isCounting.set(false);
        }
    }

    @Override
    public void committed(int groupSize, long nanos) {
        commits.increment();
        writes.add(groupSize);
        commitNanos.add(nanos);
        Recorders bound = recorders;
        if (bound != null) {
            bound.commits().record(nanos, TimeUnit.NANOSECONDS);
            bound.groupSize().record(groupSize);
        }
    }

    @Override
    public void conflict() {
        conflicts.increment();
        Recorders bound = recorders;
        if (bound != null) {
            bound.conflicts().increment();
        }
    }

    @Override
    public void reminderFired(long lateMillis) {
        Recorders bound = recorders;
        if (bound != null) {
            bound.lateness().record(lateMillis, TimeUnit.MILLISECONDS);
        }
    }

    private record Recorders(Timer commits, DistributionSummary groupSize, Counter conflicts, Timer lateness) {}
}
