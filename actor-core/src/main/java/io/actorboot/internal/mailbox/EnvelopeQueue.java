package io.actorboot.internal.mailbox;

import io.actorboot.internal.support.DeliveryResult;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A linked queue for many producers and one consumer, without locks.
 *
 * <p>A send must append its envelope, respect the bound, and learn whether the process has ended. One compare-and-set
 * on the tail does all three. Each envelope is numbered one higher than the envelope before it, so the size needs no
 * shared counter. Closing the queue replaces the tail with a marker, so no envelope can get in unnoticed after the
 * consumer has left.
 *
 * <ol>
 *   <li>{@code head} is the envelope taken last, and {@code tail} is the envelope appended last. The queue holds the
 *       envelopes after the head, up to and including the tail.
 *   <li>Numbers are consecutive, so the size is the tail's number minus the head's number.
 *   <li>A producer first replaces the tail, and then links the old tail to the new one. In between, the queue is not
 *       empty although the next link is missing, and the consumer waits for the link.
 *   <li>{@code headSeen} is a number that the head had at some time, so a size computed from it is never too small.
 *   <li>Once the tail is {@code CLOSED}, it never changes. So an envelope is either refused or reaches the consumer.
 * </ol>
 */
class EnvelopeQueue extends QueueEnds {

    private static final Envelope CLOSED = new Envelope();
    private static final int SPINS_BEFORE_YIELD = 64;

    /** Keep it at 50 or below, because the model checker takes a longer loop for a livelock. */
    private static final int BACK_OFF_ROUNDS = 48;

    private int headSeen;

    /** Appends unless the queue holds {@code bound} envelopes already. Any thread. */
    final DeliveryResult append(Envelope envelope, int bound) {
        while (true) {
            Envelope last = tail();
            if (last == CLOSED) {
                return DeliveryResult.CLOSED;
            }
            // By (4), the consumer's cache line needs to be read only when the queue seems full.
            if (last.number - headSeen >= bound && last.number - refreshHeadSeen() >= bound) {
                return DeliveryResult.FULL;
            }
            envelope.number = last.number + 1;
            if (replaceTail(last, envelope)) {
                last.link(envelope);
                return DeliveryResult.ACCEPTED;
            }
            backOff();
        }
    }

    /**
     * Waits after another producer has won the tail. The winner can then append many envelopes while the tail stays in
     * its core's cache, which is faster for both than passing the tail back and forth.
     */
    private static void backOff() {
        for (int i = 0; i < BACK_OFF_ROUNDS; i++) {
            Thread.onSpinWait();
            Thread.onSpinWait();
            Thread.onSpinWait();
            Thread.onSpinWait();
        }
    }

    private int refreshHeadSeen() {
        int number = head().number;
        headSeen = number;
        return number;
    }

    /** Returns the next envelope without taking it. Consumer only, before closing. */
    final @Nullable Envelope peek() {
        Envelope last = head();
        Envelope next = last.next();
        return next != null || tail() == last ? next : awaitLink(last);
    }

    /**
     * Returns whether a next envelope has been linked. Unlike {@link #peek}, it does not read the tail, which the
     * producers write. Consumer only.
     */
    public final boolean hasNext() {
        return head().next() != null;
    }

    /** Takes the envelope that {@link #peek} returned. Consumer only. */
    final Envelope take(Envelope next) {
        Envelope last = head();
        setHead(next);
        // A dead envelope in the old generation would otherwise keep all its successors alive.
        last.link(null);
        return next;
    }

    /** Like {@link #take}, for an envelope that goes on to a backlog. The original stays the head of this queue. */
    final Envelope takeCopy(Envelope next) {
        Envelope copy = next.copy();
        take(next).clear();
        return copy;
    }

    /** Waits until a producer has linked its envelope (3). */
    @SuppressWarnings("ThreadPriorityCheck") // the producer was preempted between two instructions
    private static Envelope awaitLink(Envelope last) {
        for (int spins = 0; ; spins++) {
            Envelope next = last.next();
            if (next != null) {
                return next;
            }
            if (spins < SPINS_BEFORE_YIELD) {
                Thread.onSpinWait();
            } else {
                Thread.yield();
            }
        }
    }

    /** Any thread. */
    final boolean isEmpty() {
        Envelope last = tail();
        return last == CLOSED || last == head();
    }

    /** Any thread. */
    final int length() {
        Envelope last = tail();
        return last == CLOSED ? 0 : Math.max(0, last.number - head().number);
    }

    final boolean isClosed() {
        return tail() == CLOSED;
    }

    /**
     * Refuses all later envelopes (5), and hands the queued ones over in order. The sink may link an envelope into a
     * list of its own. If the sink throws, the remaining envelopes are dropped, which frees their memory. Consumer
     * only.
     */
    final void closeInto(Lane lane, BiConsumer<Lane, Envelope> sink) {
        Envelope last;
        do {
            last = tail();
        } while (!replaceTail(last, CLOSED));
        if (last == CLOSED || last == head()) {
            return;
        }
        Envelope next = take(awaitLink(head()));
        setHead(last);
        while (next != last) {
            Envelope envelope = next;
            next = awaitLink(envelope);
            envelope.link(null);
            sink.accept(lane, envelope);
        }
        sink.accept(lane, last);
    }
}
