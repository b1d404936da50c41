package io.actorboot.internal.sharding;

import io.actorboot.internal.mailbox.Backlog;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.PendingCall;
import io.actorboot.internal.process.Receipt;
import io.actorboot.internal.process.TrackedMessage;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The messages of one shard that wait for a route, oldest first. The shard's lock guards it. */
final class ShardQueue {
    private final ShardTable table;
    private final LongFunction<Failure> whyUnserved;
    private final Deque<Waiting> messages = new ArrayDeque<>(0);

    /** Each of these runs when no awaited message is left. */
    private final List<Runnable> whenPassedOn = new ArrayList<>(0);

    private int awaited;

    ShardQueue(ShardTable table, LongFunction<Failure> whyUnserved) {
        this.table = table;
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
            whenPassedOn.forEach(table.router.owner.runtime::execute);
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
        runIfPassedOn();
    }

    private long now() {
        return table.router.owner.runtime.time.nanoTime();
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
