package io.actorboot.internal.mailbox;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Counts the large texts and byte arrays that are on their way through the mailboxes of connections, as a part of the
 * node's memory budget for clients. An object that waits in many mailboxes counts once. Safe on any thread.
 *
 * <p>A connection never blocks, so its mailbox is short, unless senders are faster than the runners. The threads that
 * encrypt and write can fall behind in the same way. Cutting the client off would punish it for the node's own delay.
 * So while a quarter of the budget waits for the node, a sender waits instead. Its message counts meanwhile, so many
 * waiting senders make the node refuse new clients.
 */
public final class SendPacer {
    private static final int SMALLEST_COUNTED = 4 << 10;
    private static final long PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(500);
    private static final int MAX_PAUSES = 400;

    private final LongConsumer budget;
    private final LongSupplier writerBacklog;
    private final long limit;
    private final AtomicLong queued = new AtomicLong();

    /** How many mailboxes have each message. */
    private final Map<Identity, Integer> copies = new ConcurrentHashMap<>();

    /** The bytes that did not go away while a sender waited, for example because their connection is paused. */
    private volatile long stuck;

    /**
     * Makes the pacer of a node.
     *
     * @param budget gets each change in the bytes that the mailboxes hold
     * @param writerBacklog gives the bytes that have left the mailboxes, and still wait for the node
     */
    public SendPacer(long budgetBytes, LongConsumer budget, LongSupplier writerBacklog) {
        this.budget = budget;
        this.writerBacklog = writerBacklog;
        this.limit = budgetBytes / 4;
    }

    /** Returns the bytes of a message that is worth counting, and 0 for any other message. */
    public static int sizeOf(Object message) {
        int size = message instanceof byte[] bytes ? bytes.length : message instanceof String text ? text.length() : 0;
        return size < SMALLEST_COUNTED ? 0 : size;
    }

    /**
     * Counts a message that is about to enter a mailbox. A sender that may wait does so for about 200 ms at most.
     *
     * @param beforeWaiting is null if the sender must not wait
     */
    public void add(Object message, @Nullable Runnable beforeWaiting) {
        if (copies.merge(new Identity(message), 1, Integer::sum) > 1) {
            return;
        }
        budget.accept(sizeOf(message));
        if (beforeWaiting != null && isOverLimit()) {
            beforeWaiting.run();
            awaitRoom();
        }
        queued.addAndGet(sizeOf(message));
    }

    /** Removes a message that has been handled or lost. */
    public void remove(Object message) {
        if (copies.computeIfPresent(new Identity(message), (any, count) -> count == 1 ? null : count - 1) == null) {
            queued.addAndGet(-sizeOf(message));
            long now = backlog();
            if (now < stuck) {
                stuck = now;
            }
            budget.accept(-sizeOf(message));
        }
    }

    private long backlog() {
        return queued.get() + writerBacklog.getAsLong();
    }

    boolean isOverLimit() {
        return backlog() > Math.max(limit, stuck + limit / 4);
    }

    private void awaitRoom() {
        for (int pauses = 0; isOverLimit(); pauses++) {
            if (pauses == MAX_PAUSES) {
                stuck = backlog();
                return;
            }
            LockSupport.parkNanos(PAUSE_NANOS);
        }
    }

    @SuppressWarnings("ReferenceEquality") // equal texts that are different objects each take their memory
    private record Identity(Object message) {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Identity same && same.message == message;
        }

        @Override
        public int hashCode() {
            return System.identityHashCode(message);
        }
    }
}
