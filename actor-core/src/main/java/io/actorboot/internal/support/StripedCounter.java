package io.actorboot.internal.support;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;

/**
 * A counter to which a busy thread adds without an atomic step.
 *
 * <p>Each counter has the same number of stripes. A thread that has acquired a stripe from the {@link Owners} is the
 * only writer of that stripe, in all the counters that those owners share. Any other thread adds to a {@link
 * LongAdder}.
 */
public final class StripedCounter {

    public static final int NO_STRIPE = -1;

    /** There are more stripes than cores, because a thread keeps its stripe while it is blocked. */
    private static final int STRIPES =
            Math.min(Long.SIZE, 2 * Runtime.getRuntime().availableProcessors());

    /** The distance that gives each stripe a cache line of its own. */
    private static final int SPACING = 8;

    private final AtomicLongArray stripes = new AtomicLongArray((STRIPES + 1) * SPACING);
    private final LongAdder shared = new LongAdder();

    /** {@code stripe} is the stripe that this thread owns, or {@link #NO_STRIPE}. */
    public void add(long count, int stripe) {
        if (stripe == NO_STRIPE) {
            shared.add(count);
        } else {
            stripes.setRelease(indexOf(stripe), stripes.getPlain(indexOf(stripe)) + count);
        }
    }

    public long sum() {
        long sum = shared.sum();
        for (int stripe = 0; stripe < STRIPES; stripe++) {
            sum += stripes.get(indexOf(stripe));
        }
        return sum;
    }

    private static int indexOf(int stripe) {
        return (stripe + 1) * SPACING;
    }

    /** Gives each stripe to one thread at a time. */
    public static final class Owners {

        private final AtomicLong taken = new AtomicLong();

        /** Returns a free stripe, or {@link #NO_STRIPE}. */
        public int tryAcquire() {
            long before = taken.get();
            int free = Long.numberOfTrailingZeros(~before);
            return free < STRIPES && taken.compareAndSet(before, before | (1L << free)) ? free : NO_STRIPE;
        }

        public void release(int stripe) {
            if (stripe != NO_STRIPE) {
                taken.addAndGet(-(1L << stripe));
            }
        }
    }
}
