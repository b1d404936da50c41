package io.actorboot.internal.mailbox;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The four queues of a process and its scheduled flag. The object is itself the main queue, so that an ordinary
 * message touches nothing else; the other three are made on first use.
 *
 * <ol>
 *   <li>Whoever changes the flag from idle to scheduled must get the process run. Until {@link #goIdle} clears it, that
 *       run is the only consumer.
 *   <li>A producer appends and then reads the flag. The consumer clears the flag and then reads the queues. Both pairs
 *       are sequentially consistent, so one of the two sees the other: mail is never left in an idle mailbox.
 *   <li>An envelope is taken only if every higher queue was empty after it had been seen.
 *   <li>Within a lane, the backlog is older than the queue, and counts towards the bound.
 *   <li>The mailbox is closed when its main queue is.
 * </ol>
 */
public final class Mailbox extends EnvelopeQueue {

    public static final int UNBOUNDED = Integer.MAX_VALUE;

    private static final VarHandle SCHEDULED = Handles.field(MethodHandles.lookup(), "scheduled", boolean.class);

    private volatile boolean scheduled;
    private volatile int bound;
    private volatile @Nullable RareQueues rare;

    /** A new mailbox is scheduled: its maker is the consumer until it calls {@link #goIdle} or has it run. */
    public Mailbox(int bound) {
        SCHEDULED.set(this, true);
        this.bound = bound;
    }

    /** Appends unless the lane is at the bound. Call {@link #wake} afterwards. Any thread. */
    public Offer offer(Lane lane, Envelope envelope) {
        RareQueues others = rare;
        if (others == null) {
            return lane == Lane.MAIN ? append(envelope, bound) : appendTo(lane, envelope, bound);
        }
        return appendTo(lane, envelope, bound - others.inherited(lane));
    }

    /** Like {@link #offer}, whatever the bound. */
    public Offer force(Lane lane, Envelope envelope) {
        return appendTo(lane, envelope, UNBOUNDED);
    }

    private Offer appendTo(Lane lane, Envelope envelope, int room) {
        if (lane == Lane.MAIN) {
            return append(envelope, room);
        }
        RareQueues others = isClosed() ? null : rareQueues(); // (5)
        return others == null ? Offer.CLOSED : others.of(lane).append(envelope, room);
    }

    private @Nullable RareQueues rareQueues() {
        RareQueues others = rare;
        if (others != null) {
            return others;
        }
        // The lock keeps queues from being made behind the back of close().
        synchronized (this) {
            if (rare == null && !isClosed()) {
                rare = new RareQueues();
            }
            return rare;
        }
    }

    /** Returns true if the caller has won the duty of (1). Any thread. */
    public boolean wake() {
        return !scheduled && SCHEDULED.compareAndSet(this, false, true);
    }

    /** Ends the consumer's run. Returns false if mail came meanwhile, and the caller has the duty of (1) again. */
    public boolean goIdle() {
        scheduled = false;
        // The second look of (2): a producer that still saw "scheduled" has woken nobody.
        return !hasMail() || !SCHEDULED.compareAndSet(this, false, true);
    }

    private boolean hasMail() {
        RareQueues others = rare;
        return !isEmpty() || (others != null && others.hasMail());
    }

    public boolean isScheduled() {
        return scheduled;
    }

    /** Takes the oldest envelope of the highest lane. Consumer only. */
    public @Nullable Envelope poll() {
        Envelope next = peek();
        // Read after the main queue, for (3).
        RareQueues others = rare;
        if (others != null) {
            return pollAll(others);
        }
        return next == null ? null : take(next);
    }

    private @Nullable Envelope pollAll(RareQueues others) {
        Lane best = null;
        // From the lowest lane upwards, for (3).
        for (int i = Lane.ALL.size() - 1; i >= 0; i--) {
            Lane lane = Lane.ALL.get(i);
            if (others.inherited(lane) > 0 || queue(others, lane).peek() != null) {
                best = lane;
            }
        }
        if (best == null) {
            return null;
        }
        if (others.inherited(best) > 0) { // (4)
            return requireNonNull(others.backlog).poll(best);
        }
        EnvelopeQueue queue = queue(others, best);
        return queue.take(requireNonNull(queue.peek()));
    }

    private EnvelopeQueue queue(RareQueues others, Lane lane) {
        return lane == Lane.MAIN ? this : others.of(lane);
    }

    /** Puts older mail in front of all lanes. Consumer only, before the first poll. */
    public void inherit(Backlog backlog) {
        requireNonNull(rareQueues()).backlog = backlog;
    }

    /** Takes back what is left of the inherited mail. Consumer only. */
    public @Nullable Backlog disinherit() {
        RareQueues others = rare;
        if (others == null) {
            return null;
        }
        Backlog left = others.backlog;
        others.backlog = null;
        return left;
    }

    /** Refuses all later mail, and hands over what is queued, in order within each lane. Consumer only, once. */
    public void close(BiConsumer<Lane, Envelope> sink) {
        Backlog left = disinherit();
        if (left != null) {
            for (Lane lane : Lane.ALL) {
                for (Envelope envelope = left.poll(lane); envelope != null; envelope = left.poll(lane)) {
                    sink.accept(lane, envelope);
                }
            }
        }
        RareQueues others;
        synchronized (this) {
            closeInto(Lane.MAIN, sink);
            others = rare;
        }
        if (others != null) {
            others.urgent.closeInto(Lane.URGENT, sink);
            others.system.closeInto(Lane.SYSTEM, sink);
            others.log.closeInto(Lane.LOG, sink);
        }
    }

    /** Changes the bound if it is as expected. Any thread. */
    public synchronized boolean changeBound(int expected, int changed) {
        if (bound != expected) {
            return false;
        }
        bound = changed;
        return true;
    }

    public int size(Lane lane) {
        RareQueues others = rare;
        if (others == null) {
            return lane == Lane.MAIN ? length() : 0;
        }
        return others.inherited(lane) + queue(others, lane).length();
    }

    public int size() {
        return rare == null ? length() : Lane.ALL.stream().mapToInt(this::size).sum();
    }

    private static final class RareQueues {
        final EnvelopeQueue urgent = new EnvelopeQueue();
        final EnvelopeQueue system = new EnvelopeQueue();
        final EnvelopeQueue log = new EnvelopeQueue();
        volatile @Nullable Backlog backlog;

        EnvelopeQueue of(Lane lane) {
            if (lane == Lane.LOG) {
                return log;
            }
            return lane == Lane.URGENT ? urgent : system;
        }

        int inherited(Lane lane) {
            Backlog older = backlog;
            return older == null ? 0 : older.size(lane);
        }

        boolean hasMail() {
            Backlog older = backlog;
            return !urgent.isEmpty() || !system.isEmpty() || !log.isEmpty() || (older != null && !older.isEmpty());
        }
    }
}
