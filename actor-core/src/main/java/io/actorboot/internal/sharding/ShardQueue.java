package io.actorboot.internal.sharding;

import io.actorboot.Cancellable;
import io.actorboot.internal.mailbox.Backlog;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.PendingCall;
import io.actorboot.internal.process.Receipt;
import io.actorboot.internal.process.TrackedMessage;
import io.actorboot.internal.process.Undeliverable;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The messages of one shard that wait for a route, oldest first. A message that has waited for a minute becomes a dead
 * letter. The shard's lock guards the queue.
 */
final class ShardQueue {
    private static final long MAX_WAIT_NANOS = TimeUnit.MINUTES.toNanos(1);

    private final ShardTable table;
    private final NodeRuntime runtime;
    private final Object lock;
    private final LongFunction<Failure> whyUnserved;

    @SuppressWarnings("JdkObsolete") // an ArrayDeque loses its elements if it runs out of memory while it grows
    private final Deque<Waiting> messages = new LinkedList<>();

    /** Each of these runs when no awaited message is left. */
    private final List<Runnable> whenPassedOn = new ArrayList<>(0);

    private int awaited;
    private @Nullable Cancellable sweep;

    ShardQueue(ShardTable table, Object lock, LongFunction<Failure> whyUnserved) {
        this.table = table;
        this.runtime = table.router.owner.runtime;
        this.lock = lock;
        this.whyUnserved = whyUnserved;
    }

    int size() {
        return messages.size();
    }

    @Nullable
    Waiting peek() {
        return messages.peek();
    }

    List<Envelope> envelopes() {
        return messages.stream().map(waiting -> waiting.envelope).toList();
    }

    void add(Lane lane, Envelope envelope, boolean isHeld) {
        messages.add(entered(new Waiting(lane, envelope, now(), isHeld, false)));
        scheduleSweep();
    }

    /** Adds the messages that keys have given back. They are older than all messages in the queue. */
    void addReturned(Backlog returned) {
        List<Waiting> older = new ArrayList<>();
        long now = now();
        returned.drainTo((lane, envelope) -> {
            older.add(entered(new Waiting(lane, envelope.copy(), now, true, true)));
            envelope.clear();
        });
        older.reversed().forEach(messages::addFirst);
        scheduleSweep();
    }

    void removeFirst() {
        left(messages.remove());
    }

    /** Removes the messages that pass the test, which sees them in order. */
    void removeIf(Predicate<Waiting> taken) {
        List<Waiting> removed = new ArrayList<>();
        messages.removeIf(waiting -> taken.test(waiting) && removed.add(waiting));
        removed.forEach(this::left);
    }

    void removeExpiredCalls() {
        removeIf(waiting -> waiting.isExpiredCall() && dealtWith(waiting, expire(waiting)));
    }

    private void scheduleSweep() {
        if (sweep == null && !messages.isEmpty()) {
            sweep = runtime.time.schedule(MAX_WAIT_NANOS / 10, () -> runtime.execute(this::sweep));
        }
    }

    private void sweep() {
        synchronized (lock) {
            long now = now();
            removeIf(waiting -> (waiting.isExpiredCall() || now - waiting.since >= MAX_WAIT_NANOS)
                    && dealtWith(waiting, expire(waiting)));
            sweep = null;
            scheduleSweep();
        }
    }

    /** Returns the refusal of a message that has waited too long. */
    DeliveryResult expire(Waiting waiting) {
        DeliveryResult expired = DeliveryResult.refused(whyUnserved.apply(MAX_WAIT_NANOS));
        if (waiting.call != null && waiting.isExpiredCall()) {
            waiting.call.timeOut();
        }
        return expired;
    }

    /** Makes a dead letter of a message that was not accepted. It always returns true. */
    boolean dealtWith(Waiting waiting, DeliveryResult result) {
        if (!result.isAccepted()) {
            // A dead letter runs users' listeners, so it is not made under the lock.
            runtime.execute(() -> Undeliverable.deadLetter(runtime, waiting.envelope, table.name, result));
        }
        return true;
    }

    /** Runs quick code when all messages that are in the queue now have left it. */
    void whenPassedOn(Runnable code) {
        messages.forEach(waiting -> waiting.isAwaited = true);
        awaited = messages.size();
        whenPassedOn.add(code);
        runIfPassedOn();
    }

    /** Tells the senders of the confirmed messages that pass the test that their messages are accepted. */
    void confirm(Predicate<Receipt> chosen) {
        for (Waiting waiting : messages) {
            Receipt receipt = TrackedMessage.acceptanceReceiptOf(waiting.envelope.message());
            if (receipt != null && chosen.test(receipt)) {
                waiting.isHeld = true;
                receipt.report(DeliveryResult.ACCEPTED);
            }
        }
    }

    private void runIfPassedOn() {
        if (awaited == 0 && !whenPassedOn.isEmpty()) {
            whenPassedOn.forEach(runtime::execute);
            whenPassedOn.clear();
        }
    }

    private Waiting entered(Waiting waiting) {
        table.waiting.incrementAndGet();
        table.returned.addAndGet(waiting.isReturned ? 1 : 0);

        if (waiting.call != null) {
            waiting.call.explainTimeoutWith(whyUnserved);
        }
        return waiting;
    }

    private void left(Waiting waiting) {
        table.waiting.decrementAndGet();
        table.returned.addAndGet(waiting.isReturned ? -1 : 0);
        awaited -= waiting.isAwaited ? 1 : 0;
        if (waiting.call != null && waiting.call.isWorthRunning()) {
            waiting.call.explainTimeoutWith(null);
        }
        if (messages.isEmpty() && sweep != null) {
            sweep.cancel();
            sweep = null;
        }
        runIfPassedOn();
    }

    private long now() {
        return runtime.time.nanoTime();
    }

    /** One message in the queue. */
    static final class Waiting {
        final Lane lane;
        final Envelope envelope;
        final long since;
        final @Nullable PendingCall call;

        /**
         * Whether the message has waited because no node served the shard. Such messages reach the next owner all at
         * once, through no fault of their senders, so a mailbox's capacity does not apply to them.
         */
        boolean isHeld;

        private final boolean isReturned;
        private boolean isAwaited;

        private Waiting(Lane lane, Envelope envelope, long since, boolean isHeld, boolean isReturned) {
            this.lane = lane;
            this.envelope = envelope;
            this.since = since;
            this.call = envelope.message() instanceof PendingCall pending ? pending : null;
            this.isHeld = isHeld;
            this.isReturned = isReturned;
        }

        boolean isExpiredCall() {
            return call != null && !call.isWorthRunning();
        }
    }
}
