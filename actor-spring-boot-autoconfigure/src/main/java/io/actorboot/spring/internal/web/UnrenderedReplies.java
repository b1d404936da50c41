package io.actorboot.spring.internal.web;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * The replies of one route that the web server's threads have not rendered yet. Their size is unknown, so they cannot
 * be counted, and a handler can make large replies faster than they are rendered. Each is therefore taken to be as
 * large as the route's recent responses, and the route's next handler waits while they add up to a sixteenth of the
 * node's memory for clients. The wait is short, because rendering never waits for a client.
 */
final class UnrenderedReplies {

    private static final int SMALL = 16 << 10;
    private static final long PAUSE = TimeUnit.MICROSECONDS.toNanos(500);

    /** The server's threads may be blocked by the application, perhaps on the very handler that waits here. */
    private static final int MAX_PAUSES = 2_000;

    private final long limit;
    private final AtomicInteger count = new AtomicInteger();

    /** It is only an estimate, so a lost update does no harm. Until responses have been seen, they count as large. */
    private volatile long recentSize;

    UnrenderedReplies(long memory) {
        this.limit = memory / 16;
        this.recentSize = limit / 2;
    }

    void add() {
        count.incrementAndGet();
    }

    void remove() {
        count.decrementAndGet();
    }

    void rendered(RenderedResponse response) {
        long before = recentSize;
        if (before > SMALL || response.body().length > SMALL) {
            recentSize = Math.max(response.body().length, before - before / 8);
        }
    }

    void awaitRoom() {
        for (int pauses = 0; isFull() && pauses < MAX_PAUSES; pauses++) {
            LockSupport.parkNanos(PAUSE);
        }
    }

    private boolean isFull() {
        long size = recentSize;
        return size > SMALL && (count.get() - 1) * size > limit;
    }
}
