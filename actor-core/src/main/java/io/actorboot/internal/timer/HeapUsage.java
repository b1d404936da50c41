package io.actorboot.internal.timer;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * How full the JVM's heap is. A node's monitor thread measures it four times a second and after each garbage
 * collection. Safe on any thread.
 *
 * <p>The measurement leaves out the newest objects, which are mostly garbage. It still includes old garbage, which the
 * JVM may keep for a long time. That is good enough for a warning, but not for refusing work. So {@link #isLiveAbove}
 * believes only what a full collection has left, and asks for such a collection while the measurement is above its
 * limit.
 */
public final class HeapUsage {

    private static final long MAX_BYTES = Runtime.getRuntime().maxMemory();
    private static final long MIN_COLLECTION_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private volatile double measured;
    private volatile double confirmed;
    private volatile boolean confirmationWanted;

    // Guarded by this.
    private @Nullable List<MemoryPoolMXBean> pools;
    private long nextCollection = System.nanoTime();

    /**
     * Returns whether live objects fill more than this share of the heap. While they do not, it is one volatile read.
     */
    public boolean isLiveAbove(double share) {
        if (measured <= share) {
            return false;
        }
        confirmationWanted = true;
        return confirmed > share;
    }

    /** Measures and returns the share of the heap that is in use, from 0 to 1. It may run a full collection. */
    public synchronized double measure() {
        long start = System.nanoTime();
        if (confirmationWanted && start - nextCollection >= 0) {
            confirmationWanted = false;
            System.gc();
            // These collections take at most a tenth of the time.
            nextCollection = start + Math.max(MIN_COLLECTION_INTERVAL_NANOS, 10 * (System.nanoTime() - start));
            Runtime jvm = Runtime.getRuntime();
            confirmed = (double) (jvm.totalMemory() - jvm.freeMemory()) / MAX_BYTES;
        }
        double share = (double) longLivedBytes() / MAX_BYTES;
        confirmed = Math.min(confirmed, share);
        measured = share;
        return share;
    }

    private long longLivedBytes() {
        if (pools == null) {
            pools = ManagementFactory.getMemoryPoolMXBeans().stream()
                    .filter(pool -> pool.getType() == MemoryType.HEAP)
                    .filter(pool -> !pool.getName().matches("(?i).*(eden|young|nursery-allocate).*"))
                    .toList();
        }
        long used = 0;
        for (MemoryPoolMXBean pool : pools) {
            used += pool.getUsage().getUsed();
        }
        return used;
    }
}
