package io.actorboot.internal.mailbox;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * Slows down the senders of large texts and byte arrays while too many of those wait in the mailboxes of connections.
 * Safe on any thread.
 *
 * <p>A connection counts its bytes in the node's memory for clients when it takes them from its mailbox. It never
 * blocks, so its mailbox is short, unless senders are faster than the runners. Cutting the client off would punish it
 * for the node's own delay, so the sender waits for the runners instead.
 */
public final class SendPacer {
    private static final int SMALLEST_COUNTED = 4 << 10;
    private static final long PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(500);
    private static final int MAX_PAUSES = 400;

    private final long limit;
    private final AtomicLong queued = new AtomicLong();

    /** The bytes that did not go away while a sender waited, for example because their connection is paused. */
    private volatile long stuck;

    public SendPacer(long limit) {
        this.limit = limit;
    }

    /** Returns the bytes of a message that is worth counting, and 0 for any other message. */
    public static int sizeOf(Object message) {
        int size = message instanceof byte[] bytes ? bytes.length : message instanceof String text ? text.length() : 0;
        return size < SMALLEST_COUNTED ? 0 : size;
    }

    /** Counts bytes that enter a mailbox. A negative number counts bytes that have left it. */
    public void add(long bytes) {
        long now = queued.addAndGet(bytes);
        if (now < stuck) {
            stuck = now;
        }
    }

    public boolean isOverLimit() {
        return queued.get() > Math.max(limit, stuck + limit / 4);
    }

    /** Blocks while the limit is exceeded, for about 200 ms at most. */
    public void awaitRoom() {
        for (int pauses = 0; isOverLimit(); pauses++) {
            if (pauses == MAX_PAUSES) {
                stuck = queued.get();
                return;
            }
            LockSupport.parkNanos(PAUSE_NANOS);
        }
    }
}
