package io.actorboot.internal.mailbox;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongConsumer;

/**
 * Counts the large texts and byte arrays that are on their way through the mailboxes of connections, as a part of the
 * node's memory budget for clients. Safe on any thread.
 *
 * <p>A connection never blocks, so its mailbox is short, unless senders are faster than the runners. Cutting the client
 * off would punish it for the node's own delay. So while the mailboxes hold a quarter of the budget, a sender waits for
 * the runners instead. Its message counts meanwhile, so many waiting senders make the node refuse new clients.
 */
public final class SendPacer {
    private static final int SMALLEST_COUNTED = 4 << 10;
    private static final long PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(500);
    private static final int MAX_PAUSES = 400;

    private final LongConsumer budget;
    private final long limit;
    private final AtomicLong queued = new AtomicLong();

    /** The bytes that did not go away while a sender waited, for example because their connection is paused. */
    private volatile long stuck;

    /** {@code budget} gets each change in the bytes that are held. */
    public SendPacer(long budgetBytes, LongConsumer budget) {
        this.budget = budget;
        this.limit = budgetBytes / 4;
    }

    /** Returns the bytes of a message that is worth counting, and 0 for any other message. */
    public static int sizeOf(Object message) {
        int size = message instanceof byte[] bytes ? bytes.length : message instanceof String text ? text.length() : 0;
        return size < SMALLEST_COUNTED ? 0 : size;
    }

    /** Counts a message that is about to enter a mailbox. If the sender may wait, it waits for about 200 ms at most. */
    public void add(int bytes, boolean mayWait) {
        budget.accept(bytes);
        if (mayWait) {
            awaitRoom();
        }
        queued.addAndGet(bytes);
    }

    /** Removes a message that has been handled or lost. */
    public void remove(int bytes) {
        long now = queued.addAndGet(-bytes);
        if (now < stuck) {
            stuck = now;
        }
        budget.accept(-bytes);
    }

    /** Returns whether a sender would wait now. */
    public boolean isOverLimit() {
        return queued.get() > Math.max(limit, stuck + limit / 4);
    }

    private void awaitRoom() {
        for (int pauses = 0; isOverLimit(); pauses++) {
            if (pauses == MAX_PAUSES) {
                stuck = queued.get();
                return;
            }
            LockSupport.parkNanos(PAUSE_NANOS);
        }
    }
}
