package io.actorboot.internal.mailbox;

import static java.util.Objects.requireNonNullElseGet;

import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Everything in a mailbox except its main queue. This object is itself the system queue, so that an event touches
 * nothing else. The urgent queue and the log queue are made on first use, under the mailbox's lock.
 */
final class SecondaryQueues extends EnvelopeQueue {

    volatile @Nullable EnvelopeQueue urgent;
    volatile @Nullable EnvelopeQueue log;
    volatile @Nullable Backlog backlog;

    /** Whether the backlog may hold, in any lane, envelopes that mean something only to this process. */
    volatile boolean backlogIsMixed;

    /** Says which urgent envelopes are served during a pause. It is null if there is no pause. */
    volatile @Nullable Predicate<Envelope> passesPause;

    /** Returns the queue of a lane other than the main lane, or null if the queue has not been made. */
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

    /** Returns whether only the system queue is in use. */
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

    /**
     * Takes the first urgent envelope that passes the test. The envelopes before it move to the backlog, which keeps
     * their order.
     */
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
            held.add(Lane.URGENT, queue.takeCopy(next));
        }
        return null;
    }
}
