package io.actorboot.durable.internal.relay;

import io.actorboot.durable.internal.relay.StoredDelivery.State;
import io.actorboot.durable.internal.store.Change;
import io.actorboot.durable.internal.store.MessageRow;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The stored messages of one actor that this node has read, in the order in which they must be handled. For a pool,
 * they are the messages of one origin. The lock of its {@link TargetQueue} guards it.
 *
 * <p>Several messages may be in the actor's mailbox at once. When one fails, the later ones that have not begun are
 * withdrawn, and the sequence takes no more. Once the earlier ones are done, the failure is written to the row. A later
 * poll then begins again from what is stored.
 */
final class MessageSequence {

    static final int MIN_LENGTH = 16;
    private static final int MAX_LENGTH = 512;
    private static final long MAX_BYTES = 2 << 20;

    private final TargetQueue target;
    private final int maxInMailbox;
    private final Deque<StoredDelivery> begun = new ArrayDeque<>(2);
    private final Deque<StoredDelivery> waiting = new ArrayDeque<>(2);
    private long bytes;
    private boolean isSending;
    private boolean hasFailed;

    /** The delivery whose failure is being written, or has been. */
    private @Nullable StoredDelivery recorded;

    /** Halves with each tick. A sequence is only as long as its actor is quick, so a slow actor takes little room. */
    private int recentlyDone;

    private long progressAt;

    MessageSequence(TargetQueue target, boolean oneAtATime, long now) {
        this.target = target;
        this.maxInMailbox = oneAtATime ? 1 : MAX_LENGTH;
        this.progressAt = now;
    }

    private int size() {
        return begun.size() + waiting.size();
    }

    private int capacity() {
        return Math.min(MIN_LENGTH + recentlyDone, MAX_LENGTH);
    }

    /** Returns how many more messages it takes. */
    int room() {
        return hasFailed || bytes >= MAX_BYTES ? 0 : capacity() - size();
    }

    /** Returns one of its messages if a poll should leave this sequence out, and null otherwise. */
    @Nullable
    MessageRow rowIfBusy() {
        return size() > 0 && room() < capacity() / 2 ? (begun.isEmpty() ? waiting : begun).getFirst().row : null;
    }

    /**
     * Is called before each poll, whose rows can therefore be taken again after a failure. Returns false to be dropped.
     */
    boolean isNeeded() {
        return size() > 0 || (!hasFailed && recentlyDone >= MIN_LENGTH);
    }

    void add(StoredDelivery delivery) {
        waiting.add(delivery);
        bytes += delivery.row.payload().size();
    }

    /** Returns the first message if nothing has been done since before the time. */
    @Nullable
    StoredDelivery tick(long stalledBefore) {
        recentlyDone /= 2;
        return !begun.isEmpty() && progressAt < stalledBefore ? begun.getFirst() : null;
    }

    /** Sends what may be sent. The caller holds no lock. Only one thread at a time sends, which keeps the order. */
    void send() {
        synchronized (target) {
            if (isSending || waiting.isEmpty()) {
                return;
            }
            isSending = true;
        }
        for (StoredDelivery next = nextToSend(); next != null; next = nextToSend()) {
            next.send();
        }
    }

    private @Nullable StoredDelivery nextToSend() {
        synchronized (target) {
            StoredDelivery next = begun.size() < maxInMailbox ? waiting.poll() : null;
            isSending = next != null;
            if (next != null) {
                next.state = State.SENT;
                next.previous = begun.peekLast();
                begun.add(next);
            }
            return next;
        }
    }

    boolean isFirst(StoredDelivery delivery) {
        synchronized (target) {
            return begun.peekFirst() == delivery;
        }
    }

    /**
     * Returns false if the delivery has been withdrawn, or if it has overtaken one whose loss has not been reported
     * yet.
     */
    boolean begin(StoredDelivery delivery) {
        synchronized (target) {
            if (delivery.state != State.SENT) {
                return false;
            }
            if (delivery.previous == null || delivery.previous.state != State.SENT) {
                delivery.state = State.RUNNING;
                delivery.previous = null;
                return true;
            }
        }
        fail(delivery, List::of);
        return false;
    }

    void complete(StoredDelivery delivery) {
        synchronized (target) {
            if (delivery.state == State.FAILED || delivery.state == State.GONE) {
                return;
            }
            remove(delivery);
            recentlyDone++;
            progressAt = target.lastTick;
        }
        advance();
    }

    void fail(StoredDelivery delivery, Supplier<List<Change>> changes) {
        synchronized (target) {
            if (delivery.state == State.FAILED || delivery.state == State.GONE) {
                return;
            }
            delivery.state = State.FAILED;
            delivery.afterFailure = changes;
            withdrawAfter(delivery);
        }
        advance();
    }

    /** Gives the room of a stalled sequence to others. A first message that has not begun is put off. */
    void giveUpRoom(StoredDelivery first) {
        synchronized (target) {
            if (begun.peekFirst() != first) {
                return;
            }
            if (first.state == State.SENT) {
                first.state = State.FAILED;
                first.afterFailure =
                        () -> target.relay.retries.afterRefusal(first.row, "its target has not taken it in time");
            }
            withdrawAfter(first);
        }
        advance();
    }

    /** Withdraws the messages that have not begun. If a delivery is given, only those after it are withdrawn. */
    void withdrawAfter(@Nullable StoredDelivery delivery) {
        hasFailed = true;
        waiting.forEach(this::forget);
        waiting.clear();
        Iterator<StoredDelivery> newestFirst = begun.descendingIterator();
        for (StoredDelivery later; newestFirst.hasNext() && (later = newestFirst.next()) != delivery; ) {
            if (later.state == State.SENT) {
                newestFirst.remove();
                forget(later);
            }
        }
    }

    private void remove(StoredDelivery delivery) {
        begun.remove(delivery);
        forget(delivery);
    }

    private void forget(StoredDelivery delivery) {
        delivery.state = State.GONE;
        delivery.previous = null;
        bytes -= delivery.row.payload().size();
        target.forget(delivery.row);
    }

    private void advance() {
        StoredDelivery failed = null;
        boolean wantsRows;
        synchronized (target) {
            if (recorded == null && !begun.isEmpty() && begun.getFirst().state == State.FAILED) {
                failed = begun.getFirst();
                recorded = failed;
            }
            if (recorded != null) { // only the first failure is recorded, and the messages after it are read again
                begun.stream()
                        .filter(later -> later != recorded && later.state == State.FAILED)
                        .toList()
                        .forEach(this::remove);
            }
            wantsRows = size() == 0 ? hasFailed || target.hasMore() : size() == capacity() / 2 && target.hasMore();
        }
        if (failed != null) {
            writeFailure(failed);
        } else if (wantsRows) {
            target.wake();
        }
        send();
    }

    private void writeFailure(StoredDelivery failed) {
        Runnable written = () -> {
            synchronized (target) {
                remove(failed);
            }
            advance();
        };
        List<Change> changes = failed.afterFailure.get();
        if (changes.isEmpty()) {
            written.run();
        } else {
            target.relay.record(changes, written);
        }
    }
}
