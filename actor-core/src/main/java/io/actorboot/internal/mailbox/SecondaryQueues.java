package io.actorboot.internal.mailbox;

import static java.util.Objects.requireNonNullElseGet;

import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * All of a mailbox but its main queue. The object is itself the system queue, so that an event touches nothing else;
 * the urgent and log queues are made on first use, under the mailbox's lock.
 */
final class SecondaryQueues extends EnvelopeQueue {

    volatile @Nullable EnvelopeQueue urgent;
    volatile @Nullable EnvelopeQueue log;
    volatile @Nullable Backlog backlog;

    /** Set during a pause: which urgent envelopes are served all the same. */
    volatile @Nullable Predicate<Envelope> passesPause;

    /** The queue of any lane but the main one, if it has been made. */
    @Nullable
    EnvelopeQueue of(Lane lane) {
        if (lane == Lane.SYSTEM) {
            return this;
        }
        return lane == Lane.URGENT ? urgent : log;
    }

    int inherited(Lane lane) {
        Backlog older = backlog;
        return older == null ? 0 : older.size(lane);
    }

    /** Whether only the system queue is in use. */
    boolean isPlain() {
        return urgent == null && log == null && backlog == null && passesPause == null;
    }

    boolean hasUrgentMessages() {
        return holdsMessages(urgent);
    }

    boolean hasMessages() {
        Backlog older = backlog;
        return !isEmpty() || holdsMessages(urgent) || holdsMessages(log) || (older != null && !older.isEmpty());
    }

    private static boolean holdsMessages(@Nullable EnvelopeQueue queue) {
        return queue != null && !queue.isEmpty();
    }

    /** Takes the first urgent envelope that passes. Those before it go to the backlog, which keeps their order. */
    @Nullable
    Envelope pollPaused(Predicate<Envelope> passes) {
        EnvelopeQueue queue = urgent;
        if (queue == null) {
            return null;
        }
        for (Envelope next = queue.peek(); next != null; next = queue.peek()) {
            if (passes.test(next)) {
                return queue.take(next);
            }
            Backlog held = requireNonNullElseGet(backlog, Backlog::new);
            backlog = held;
            held.add(Lane.URGENT, queue.take(next));
        }
        return null;
    }
}
