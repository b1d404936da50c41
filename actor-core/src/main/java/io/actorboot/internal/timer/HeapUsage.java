package io.actorboot.internal.timer;

import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.management.MemoryUsage;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How full the JVM's heap is. A node's monitor thread measures it four times a second and after each garbage
 * collection. Safe on any thread.
 *
 * <p>The measurement leaves out the newest objects, which are mostly garbage. It still includes old garbage, which the
 * JVM may keep for a long time. That is good enough for a warning, but not for refusing work. So {@link #isLiveAbove}
 * believes only what a full collection has left, and asks for such a collection while the measurement is above its
 * limit. It also believes the full collections that the JVM runs by itself, because a burst can fill the rest of the
 * heap before this class may ask again.
 */
public final class HeapUsage {

    private static final long MAX_BYTES = Runtime.getRuntime().maxMemory();
    private static final long MIN_COLLECTION_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final int QUESTIONS_PER_LOOK = 256;

    private volatile double measured;
    private volatile double confirmed;
    private volatile boolean confirmationWanted;

    // Guarded by this.
    private @Nullable List<MemoryPoolMXBean> pools;
    private long nextCollection = System.nanoTime();
    private List<GarbageCollectorMXBean> fullCollectors = List.of();
    private long fullCollections;

    /**
     * Returns whether live objects fill more than this share of the heap. While they do not, it is nearly always one
     * volatile read. Now and then the caller looks for a full collection itself, because the monitor thread falls
     * behind when collections take most of the time.
     */
    public boolean isLiveAbove(double share) {
        if (ThreadLocalRandom.current().nextInt(QUESTIONS_PER_LOOK) == 0) {
            noteFullCollection();
        }
        if (measured <= share) {
            return false;
        }
        confirmationWanted = true;
        return confirmed > share;
    }

    /** Returns the share of the heap that the last full collection has left, or less if the heap has shrunk since. */
    public double live() {
        return confirmed;
    }

    /** Measures and returns the share of the heap that is in use, from 0 to 1. It may run a full collection. */
    public synchronized double measure() {
        long start = System.nanoTime();
        double share = (double) longLivedBytes(MemoryPoolMXBean::getUsage) / MAX_BYTES;
        noteFullCollection();
        if (confirmationWanted && start - nextCollection >= 0) {
            confirmationWanted = false;
            System.gc();
            // These collections take at most a tenth of the time.
            nextCollection = start + Math.max(MIN_COLLECTION_INTERVAL_NANOS, 10 * (System.nanoTime() - start));
            Runtime jvm = Runtime.getRuntime();
            confirmed = (double) (jvm.totalMemory() - jvm.freeMemory()) / MAX_BYTES;
            share = (double) longLivedBytes(MemoryPoolMXBean::getUsage) / MAX_BYTES;
        }
        confirmed = Math.min(confirmed, share);
        measured = share;
        return share;
    }

    /** Takes what a full collection has left, if there has been one since the last call. */
    private synchronized void noteFullCollection() {
        long before = fullCollections;
        fullCollections = 0;
        for (GarbageCollectorMXBean collector : fullCollectors) {
            fullCollections += collector.getCollectionCount();
        }
        if (fullCollections != before) {
            confirmed = (double) longLivedBytes(MemoryPoolMXBean::getCollectionUsage) / MAX_BYTES;
            measured = Math.max(measured, confirmed);
        }
    }

    private long longLivedBytes(Function<MemoryPoolMXBean, @Nullable MemoryUsage> reading) {
        if (pools == null) {
            fullCollectors = ManagementFactory.getGarbageCollectorMXBeans().stream()
                    .filter(collector -> collector.getName().matches("G1 Old Generation|.*MarkSweep.*"))
                    .toList();
            pools = ManagementFactory.getMemoryPoolMXBeans().stream()
                    .filter(pool -> pool.getType() == MemoryType.HEAP)
                    .filter(pool -> !pool.getName().matches("(?i).*(eden|young|nursery-allocate).*"))
                    .toList();
        }
        long used = 0;
        for (MemoryPoolMXBean pool : pools) {
            MemoryUsage usage = reading.apply(pool);
            used += usage == null ? 0 : usage.getUsed();
        }
        return used;
    }
}
