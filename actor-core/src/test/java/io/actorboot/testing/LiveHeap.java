package io.actorboot.testing;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;

/**
 * Measures the objects that are still reachable.
 *
 * <p>By default, a full collection may leave garbage in a twentieth of the heap, to save moving the objects behind it.
 * So the build runs the tests with {@code -XX:MarkSweepDeadRatio=0}.
 */
public final class LiveHeap {

    private LiveHeap() {}

    /** Returns the bytes that a full collection has left, without what other threads have allocated since then. */
    public static long bytes() {
        System.gc();
        System.gc();
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getType() == MemoryType.HEAP)
                .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                .sum();
    }
}
