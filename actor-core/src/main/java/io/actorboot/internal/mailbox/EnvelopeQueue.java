package io.actorboot.internal.mailbox;

import io.actorboot.internal.support.DeliveryResult;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A linked queue for many producers and one consumer, in which one compare-and-set appends, counts and learns of
 * closure.
 *
 * <ol>
 *   <li>{@code head} is the envelope taken last, and {@code tail} the one appended last. The queue holds those after
 *       the head, up to the tail.
 *   <li>Numbers are consecutive, so the size is the tail's number less the head's.
 *   <li>A producer swings the tail first and links the old tail second. In between, the queue is not empty although
 *       the next link is missing, and the consumer waits for it.
 *   <li>{@code headSeen} is a number that the head had at some time, so a size reckoned from it is never too small.
 *   <li>Once the tail is {@code CLOSED} it never changes: an envelope is either refused or reaches the consumer.
 * </ol>
 */
public class EnvelopeQueue extends QueueEnds {

    private static final Envelope CLOSED = new Envelope();
    private static final int SPINS_BEFORE_YIELD = 64;

    private int headSeen;

    /** Appends unless the queue holds {@code bound} envelopes already. Any thread. */
    final DeliveryResult append(Envelope envelope, int bound) {
        while (true) {
            Envelope last = tail();
            if (last == CLOSED) {
                return DeliveryResult.CLOSED;
            }
            // By (4) the consumer's cache line need only be read when the queue seems full.
            if (last.number - headSeen >= bound && last.number - refreshHeadSeen() >= bound) {
                return DeliveryResult.FULL;
            }
            envelope.number = last.number + 1;
            if (replaceTail(last, envelope)) {
                last.link(envelope);
                return DeliveryResult.ACCEPTED;
            }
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

    /** Whether an envelope has been linked. Unlike {@link #peek}, it leaves the producers' end alone. Consumer only. */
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

    /** Waits out the gap of (3). */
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

    /** Refuses all later envelopes (5), and hands the queued ones over in order. Consumer only, once. */
    final void closeInto(Lane lane, BiConsumer<Lane, Envelope> sink) {
        Envelope last;
        do {
            last = tail();
        } while (!replaceTail(last, CLOSED));
        while (head() != last) {
            sink.accept(lane, take(awaitLink(head())));
        }
    }
}
