package io.actorboot.internal.mailbox;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.VarHandles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The four queues of a process, one for each {@link Lane}, and the flag that says whether the process is scheduled.
 *
 * <p>Any thread may be a producer. The only consumer is the turn that runs the process. The flag connects the two: a
 * producer appends an envelope and then calls {@link #wake}, and the one producer that finds the mailbox idle must
 * submit the process to the scheduler. At the end of its turn, the consumer calls {@link #goIdle}, which looks at the
 * queues once more.
 *
 * <p>Most processes use only the main lane. So this object is itself the main queue, and an ordinary message touches
 * nothing else. The other three queues, the inherited {@link Backlog} and the state of a pause are in
 * {@link SecondaryQueues}, which is made on first use.
 *
 * <ol>
 *   <li>The thread that changes the flag from idle to scheduled must get the process run. Until {@link #goIdle} clears
 *       the flag, that run is the only consumer.
 *   <li>A producer appends and then reads the flag. The consumer clears the flag and then reads the queues. Both pairs
 *       are sequentially consistent, so at least one side sees the other, and no message is left in an idle mailbox.
 *   <li>An envelope is taken only if every higher queue was empty after the envelope had been seen.
 *   <li>Within a lane, the backlog is older than the queue, and counts towards the bound.
 *   <li>The mailbox is closed when its main queue is closed.
 *   <li>During a pause, only the urgent queue counts as having messages. The thread that ends a pause then calls
 *       {@link #wake}, as a producer does.
 * </ol>
 */
public final class Mailbox extends EnvelopeQueue {

    public static final int UNBOUNDED = Integer.MAX_VALUE;

    private static final int LOG_BOUND = 1_000;

    private static final byte IDLE = 0;
    private static final byte SCHEDULED = 1;

    /** The mailbox is scheduled, and its consumer is between {@link #beginClaim} and {@link #endClaim}. */
    private static final byte BEING_CLAIMED = 2;

    private static final VarHandle STATE = VarHandles.field(MethodHandles.lookup(), "state", byte.class);

    static {
        // The first use of a VarHandle at each place allocates. A failure there would leave a message in an idle
        // mailbox, so each place is used once now.
        Mailbox first = new Mailbox(1);
        first.force(Lane.MAIN, new Envelope());
        first.goIdle();
        first.close((lane, envelope) -> {});
        first.goIdle();
        first.wake();
        first.beginClaim();
        first.endClaim();
    }

    private volatile byte state;
    private volatile int bound;
    private volatile @Nullable SecondaryQueues secondary;

    /**
     * Makes a mailbox that is marked as scheduled. The caller is the consumer until it calls {@link #goIdle} or submits
     * the process.
     */
    public Mailbox(int bound) {
        STATE.set(this, SCHEDULED);
        this.bound = bound;
    }

    /** Appends unless the lane is at the bound. Call {@link #wake} afterwards. Any thread. */
    public DeliveryResult offer(Lane lane, Envelope envelope) {
        SecondaryQueues others = secondary;
        if (others == null && lane == Lane.MAIN) {
            return append(envelope, bound);
        }
        int room = lane == Lane.LOG ? Math.min(bound, LOG_BOUND) : bound;
        return appendTo(lane, envelope, others == null ? room : room - others.inherited(lane));
    }

    /** Loads the memory that {@link #offer} will touch into this core's cache. It changes nothing. Any thread. */
    public void prefetch(Lane lane) {
        EnvelopeQueue queue = queue(lane);
        if (queue != null) {
            var unused = queue.tail().next();
        }
    }

    /** Like {@link #offer}, but ignores the bound. */
    public DeliveryResult force(Lane lane, Envelope envelope) {
        return appendTo(lane, envelope, UNBOUNDED);
    }

    private DeliveryResult appendTo(Lane lane, Envelope envelope, int room) {
        if (lane == Lane.MAIN) {
            return append(envelope, room);
        }
        EnvelopeQueue queue = isClosed() ? null : secondaryQueue(lane); // (5)
        return queue == null ? DeliveryResult.CLOSED : queue.append(envelope, room);
    }

    private @Nullable EnvelopeQueue secondaryQueue(Lane lane) {
        SecondaryQueues others = secondaryQueues();
        EnvelopeQueue queue = others == null ? null : others.of(lane);
        if (others == null || queue != null) {
            return queue;
        }
        synchronized (this) {
            if (lane == Lane.URGENT && others.urgent == null && !isClosed()) {
                others.urgent = new EnvelopeQueue();
            } else if (lane == Lane.LOG && others.log == null && !isClosed()) {
                others.log = new EnvelopeQueue();
            }
            return others.of(lane);
        }
    }

    private @Nullable SecondaryQueues secondaryQueues() {
        SecondaryQueues others = secondary;
        if (others != null) {
            return others;
        }
        // The lock prevents a queue from being made without close() seeing it.
        synchronized (this) {
            if (secondary == null && !isClosed()) {
                secondary = new SecondaryQueues();
            }
            return secondary;
        }
    }

    /**
     * Marks the mailbox as scheduled. Returns true if it was idle, and the caller must then get the process run (1).
     * Any thread.
     */
    public boolean wake() {
        return state == IDLE && STATE.compareAndSet(this, IDLE, SCHEDULED);
    }

    /**
     * Like {@link #wake}, for a thread that becomes the consumer itself. If it returns true, that thread publishes who
     * it is, and calls {@link #endClaim} without blocking in between.
     */
    public boolean beginClaim() {
        return STATE.compareAndSet(this, IDLE, BEING_CLAIMED);
    }

    public void endClaim() {
        STATE.setRelease(this, SCHEDULED);
    }

    /** Afterwards, this thread sees what the consumer has published in any claim that began before this call. */
    public void awaitClaim() {
        while (state == BEING_CLAIMED) {
            Thread.onSpinWait();
        }
    }

    /**
     * Ends the consumer's run. Returns false if a message came meanwhile, and the caller must then get the process run
     * again (1).
     */
    public boolean goIdle() {
        state = IDLE;
        // Look again (2), because a producer that still saw the flag set has not woken the process.
        return !hasMessages() || !STATE.compareAndSet(this, IDLE, SCHEDULED);
    }

    private boolean hasMessages() {
        SecondaryQueues others = secondary;
        if (others == null) {
            return !isEmpty();
        }
        return others.passesPause != null ? others.hasUrgentMessages() : !isEmpty() || others.hasMessages(); // (6)
    }

    /** Serves only the urgent envelopes that pass the test, until {@link #resume}. Any thread. */
    public void pause(Predicate<Envelope> passes) {
        SecondaryQueues others = secondaryQueues();
        if (others != null) {
            others.passesPause = passes;
        }
    }

    /** Ends a pause. Call {@link #wake} afterwards (6). Any thread. */
    public void resume() {
        SecondaryQueues others = secondary;
        if (others != null) {
            others.passesPause = null;
        }
    }

    public boolean isPaused() {
        SecondaryQueues others = secondary;
        return others != null && others.passesPause != null;
    }

    /** Returns how many envelopes have ever been appended to the main queue. The count may wrap. Any thread. */
    public int appendedCount() {
        return tail().number;
    }

    public boolean isScheduled() {
        return state != IDLE;
    }

    /**
     * Returns whether there are messages or a consumer. The flag alone cannot tell, because {@link #goIdle} clears it
     * before it looks at the queues.
     */
    public boolean isBusy() {
        return hasMessages() || isScheduled();
    }

    /** Takes the oldest envelope of the highest lane. Consumer only. */
    public @Nullable Envelope poll() {
        Envelope next = peek();
        // Read after the main queue, for (3).
        SecondaryQueues others = secondary;
        if (others != null) {
            Envelope higher = others.peek();
            if (!others.isPlain()) {
                return pollIf(envelope -> true);
            }
            if (higher != null) {
                return others.take(higher);
            }
        }
        return next == null ? null : take(next);
    }

    /** Like {@link #poll}, but leaves the envelope where it is unless it passes the test. */
    public @Nullable Envelope pollIf(Predicate<Envelope> wanted) {
        Lane best = null;
        // From the lowest lane upwards, for (3).
        for (int i = Lane.ALL.size() - 1; i >= 0; i--) {
            best = first(Lane.ALL.get(i)) != null ? Lane.ALL.get(i) : best;
        }
        SecondaryQueues others = secondary;
        // Read last, so that a message that was sent after a pause is never taken.
        Predicate<Envelope> passes = others == null ? null : others.passesPause;
        if (others != null && passes != null) {
            return others.pollPaused(passes);
        }
        Envelope next = best == null ? null : first(best);
        if (best == null || next == null || !wanted.test(next)) {
            return null;
        }
        if (others != null && others.inherited(best) > 0) {
            return requireNonNull(others.backlog).poll(best);
        }
        return requireNonNull(queue(best)).take(next);
    }

    private @Nullable Envelope first(Lane lane) {
        SecondaryQueues others = secondary;
        if (others != null && others.inherited(lane) > 0) { // (4)
            return requireNonNull(others.backlog).peek(lane);
        }
        EnvelopeQueue queue = queue(lane);
        return queue == null ? null : queue.peek();
    }

    private @Nullable EnvelopeQueue queue(Lane lane) {
        if (lane == Lane.MAIN) {
            return this;
        }
        SecondaryQueues others = secondary;
        return others == null ? null : others.of(lane);
    }

    /** Puts older messages in front of each lane. Consumer only, before the first poll. */
    public void inherit(Backlog backlog) {
        requireNonNull(secondaryQueues()).backlog = backlog;
    }

    /** Takes back the inherited messages that are left. Consumer only. */
    public @Nullable Backlog takeInherited() {
        SecondaryQueues others = secondary;
        if (others == null) {
            return null;
        }
        Backlog left = others.backlog;
        others.backlog = null;
        return left;
    }

    /** Moves the queued envelopes to the backlog, from which the caller may remove some. Consumer only. */
    public Backlog moveToBacklog() {
        Backlog all = requireNonNullElseGet(requireNonNull(secondaryQueues()).backlog, Backlog::new);
        inherit(all);
        requireNonNull(secondary).backlogIsMixed = true;
        for (Lane lane : Lane.ALL) {
            EnvelopeQueue queue = queue(lane);
            for (int left = queue == null ? 0 : queue.length(); queue != null && left > 0; left--) {
                Envelope next = queue.peek();
                if (next != null) {
                    all.add(lane, queue.takeCopy(next));
                }
            }
        }
        return all;
    }

    /**
     * Refuses all later messages, and gives the queued envelopes to the sink, in order within each lane. Consumer only,
     * once.
     */
    public void close(BiConsumer<Lane, Envelope> sink) {
        Backlog left = takeInherited();
        if (left != null) {
            left.drainTo(sink);
        }
        closeQueues(sink);
    }

    private void closeQueues(BiConsumer<Lane, Envelope> sink) {
        synchronized (this) {
            closeInto(Lane.MAIN, sink);
        }
        for (int i = 0; i < Lane.ALL.size(); i++) {
            Lane lane = Lane.ALL.get(i);
            EnvelopeQueue queue = queue(lane);
            if (queue != null && queue != this) {
                queue.closeInto(lane, sink);
            }
        }
    }

    /**
     * Closes the mailbox, and returns the messages that pass the test, for the next process. If memory runs out,
     * nothing has changed. Consumer only, once.
     */
    public Backlog handOver(Predicate<Envelope> worthKeeping, Consumer<Envelope> lost) {
        SecondaryQueues others = secondary;
        Backlog kept = others == null || others.backlog == null ? new Backlog() : others.backlog;
        Predicate<Envelope> isLost = envelope -> !worthKeeping.test(envelope);
        BiConsumer<Lane, Envelope> sink = (lane, envelope) -> {
            if (worthKeeping.test(envelope)) {
                kept.add(lane, envelope);
            } else {
                lost.accept(envelope);
            }
        };
        takeInherited();
        // The inherited messages have passed the test before, but a pause adds others to the backlog's urgent lane.
        for (int i = 0; i < Lane.ALL.size(); i++) {
            Lane lane = Lane.ALL.get(i);
            if (lane == Lane.URGENT || (others != null && others.backlogIsMixed)) {
                kept.extract(lane, isLost, lost);
            }
        }
        closeQueues(sink);
        return kept;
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
        SecondaryQueues others = secondary;
        EnvelopeQueue queue = queue(lane);
        return (others == null ? 0 : others.inherited(lane)) + (queue == null ? 0 : queue.length());
    }

    public int size() {
        return secondary == null
                ? length()
                : Lane.ALL.stream().mapToInt(this::size).sum();
    }
}
