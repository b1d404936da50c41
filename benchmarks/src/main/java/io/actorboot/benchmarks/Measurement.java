package io.actorboot.benchmarks;

import java.lang.management.ManagementFactory;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/**
 * One run of a scenario.
 *
 * @param operations the messages, calls or actors that it took
 * @param cost what they took together, in nanoseconds or bytes
 */
record Measurement(long operations, long cost) {

    private static final int PATIENCE_SECONDS = 120;

    /** Times from the trigger to the result, which must be as expected. */
    static Measurement timed(long operations, Runnable trigger, Future<Long> result, long expected) throws Exception {
        long start = System.nanoTime();
        trigger.run();
        long actual = result.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
        long nanos = System.nanoTime() - start;
        if (actual != expected) {
            throw new IllegalStateException("the scenario gave " + actual + " instead of " + expected);
        }
        return new Measurement(operations, nanos);
    }

    static long usedHeap() {
        ManagementFactory.getMemoryMXBean().gc();
        ManagementFactory.getMemoryMXBean().gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }

    static long sumBelow(long n) {
        return n * (n - 1) / 2;
    }

    static long treeSize(int leaves) {
        return leaves <= 1 ? 1 : leaves + treeSize(leaves / 10);
    }
}
