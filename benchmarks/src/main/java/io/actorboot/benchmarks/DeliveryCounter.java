package io.actorboot.benchmarks;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;

/**
 * Counts the subscribers that have received each event. The subscribers count in groups, so that the cores do not
 * contend for one counter.
 */
final class DeliveryCounter {

    private static final int GROUP = 100;

    /** The distance between the counters of two groups, in longs. It puts each counter on its own cache line. */
    private static final int SPACING = 16;

    private final CompletableFuture<Long> done = new CompletableFuture<>();
    private final AtomicLong fullGroups = new AtomicLong();
    private final AtomicLongArray received;
    private final int groups;
    private final int events;

    /** The number of subscribers is a multiple of 100. */
    DeliveryCounter(int subscribers, int events) {
        this.groups = subscribers / GROUP;
        this.events = events;
        this.received = new AtomicLongArray(groups * SPACING);
    }

    /** Counts one subscriber's event. Returns true if that completes a round which is not the last. */
    boolean isNextDueAfter(int place) {
        if (received.incrementAndGet(place / GROUP * SPACING) % GROUP != 0) {
            return false;
        }
        long full = fullGroups.incrementAndGet();
        if (full == (long) groups * events) {
            done.complete(IntStream.range(0, groups)
                    .mapToLong(group -> received.get(group * SPACING))
                    .sum());
            return false;
        }
        return full % groups == 0;
    }

    Measurement timed(Runnable publishFirst) throws Exception {
        long deliveries = (long) groups * GROUP * events;
        // Collect garbage first, so that the long-lived subscribers are not copied during the run.
        Measurement.usedHeap();
        return Measurement.timed(deliveries, publishFirst, done, deliveries);
    }
}
