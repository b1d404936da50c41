package io.actorboot.internal.scheduler;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.VarHandles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.concurrent.ThreadFactory;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One of the scheduler's threads. The numbers in comments are the invariants of {@link Scheduler}. */
public final class Runner {

    private static final Logger LOG = LoggerFactory.getLogger(Runner.class);
    private static final ThreadLocal<@Nullable Runner> CURRENT = new ThreadLocal<>();
    private static final VarHandle SLOT = VarHandles.field(MethodHandles.lookup(), "slot", Task.class);
    private static final VarHandle TURNS = VarHandles.field(MethodHandles.lookup(), "turns", int.class);

    /** The shared queue goes before the slot once in this many turns, so that a chatty pair cannot starve it. */
    private static final int FAIRNESS = 32;

    /**
     * A busy runner makes way for a new one after this many ticks. Each turn stores references in its runner,
     * and G1 charges a memory fence for each such store in an object that has grown old.
     */
    private static final int LIFE_TICKS = 8;

    /** The tasks' own, for what they reuse from turn to turn. */
    public @Nullable Object attachment;

    final Scheduler scheduler;
    final Thread thread;
    final AdaptiveSpin patience = AdaptiveSpin.ofVirtualThread();

    private final Ticker ticker;
    private final int bornAt;
    private volatile @Nullable Task slot;
    private volatile boolean watched;
    private int turns;
    private @Nullable Task task;
    private int slice;
    private long mark;
    private boolean firstTurn;
    private boolean retired;

    // Only the spare touches these.
    private boolean seenBySpare;
    private int turnsSeenBySpare;

    Runner(Scheduler scheduler, ThreadFactory threads) {
        this.scheduler = scheduler;
        this.ticker = scheduler.ticker;
        this.bornAt = ticker.tick();
        this.thread = requireNonNull(threads.newThread(this::work));
    }

    /** For {@link #runOnce}. */
    Runner(Scheduler scheduler, Thread thread) {
        this.scheduler = scheduler;
        this.ticker = scheduler.ticker;
        this.bornAt = ticker.tick();
        this.thread = thread;
    }

    public static @Nullable Runner current() {
        return CURRENT.get();
    }

    public Thread thread() {
        return thread;
    }

    /** The task whose turn it is. Another thread may see an earlier one. */
    public @Nullable Task task() {
        return task;
    }

    /** The number of the slice that it has begun. */
    public int slice() {
        return slice;
    }

    /** Any thread. */
    void forEachTask(Consumer<Task> visitor) {
        Stream.of(task, slot).filter(Objects::nonNull).forEach(each -> each.forEach(visitor));
    }

    /** True when a task should end its turn, so that other threads get the carrier. */
    public boolean isSliceOver() {
        return ticker.tick() != slice;
    }

    /**
     * Returns the time to charge to the turn that is ending. Only the first turn of a slice and the one that a tick
     * falls in read the clock; the second pays for those in between, which is right on average.
     */
    public long sampleTurn() {
        if (!firstTurn && !isSliceOver()) {
            return 0;
        }
        firstTurn = false;
        long before = mark;
        mark = System.nanoTime();
        return mark - before;
    }

    /** How long the current turn has lasted, give or take a slice. Any thread. */
    public long unsampledNanos() {
        return Math.max(0, System.nanoTime() - mark);
    }

    /** Ends this thread after the current turn, so that an interrupt meant for its task reaches no other. */
    public void retire() {
        retired = true;
    }

    /** Gives the slot's task to the other runners. For a task that is about to block. */
    public void releaseSlot() {
        scheduler.share(takeSlot());
    }

    /** Waits a moment for more work for the current task, unless another is waiting for a runner. */
    public void spinUntil(BooleanSupplier moreWork) {
        if (slot == null && scheduler.queue.isEmpty()) {
            patience.spinUntil(moreWork);
        }
    }

    void runNext(Task next) {
        scheduler.share((Task) SLOT.getAndSet(this, slot == null ? next : piled(next)));
        // Read after the slot is filled; unwatch() does the two in the other order (4).
        if (!watched) {
            watched = true;
            scheduler.spare.watch(this);
        }
    }

    /** Puts the task on top of the slot's, if it is new or a pile has begun, and the others have enough to do. */
    private Task piled(Task next) {
        Task below = (next.isNew() || slot instanceof LifoBatch) && !scheduler.queue.isEmpty() ? takeSlot() : null;
        return below == null ? next : new LifoBatch(next, below);
    }

    /** True if no turn began between the spare's last look and this one. Spare only. */
    boolean hasStalled() {
        int now = (int) TURNS.getOpaque(this);
        boolean stalled = seenBySpare && now == turnsSeenBySpare;
        seenBySpare = !stalled;
        turnsSeenBySpare = now;
        return stalled;
    }

    /** Empties the slot of a runner that has left the watched list. Spare only. */
    @Nullable
    Task unwatch() {
        // Cleared before the take: a slot that is filled later puts its runner on the list again (4).
        watched = false;
        return takeSlot();
    }

    private @Nullable Task takeSlot() {
        return slot == null ? null : (Task) SLOT.getAndSet(this, null);
    }

    private void work() {
        CURRENT.set(this);
        try {
            StandbyRunner spare = scheduler.spare;
            for (Task first = spare.search(this); first != null; first = spare.search(this)) {
                runSlices(first);
                if (retired || !spare.become(this)) {
                    return;
                }
            }
        } finally {
            CURRENT.remove();
            scheduler.ended(this);
        }
    }

    /** Takes one turn on this thread, in a slice that is over already. Returns false if the thread must end. */
    boolean runOnce(Task only) {
        CURRENT.set(this);
        slice = ticker.tick() - 1;
        mark = System.nanoTime();
        boolean unfinished = takeTurn(only);
        task = null;
        CURRENT.remove();
        scheduler.ended(this);
        scheduler.share(unfinished ? only : null);
        return !retired;
    }

    private void beginSlice() {
        slice = ticker.beginSlice();
        mark = System.nanoTime();
        firstTurn = true;
    }

    private void runSlices(Task first) {
        beginSlice();
        Task next = first;
        while (next != null) {
            Task one = next.unpack(this);
            Task unfinished = takeTurn(one) ? one : null;
            if (retired || (isSliceOver() && !beginNextSlice())) {
                stepDown(unfinished);
                break;
            }
            next = choose(unfinished);
        }
        task = null;
    }

    /** Returns false if it must step down instead. With a carrier to spare, no other thread is waiting for this one. */
    private boolean beginNextSlice() {
        if (ticker.tick() - bornAt > LIFE_TICKS) {
            retire();
        } else if (scheduler.spare.hasJustNapped()) {
            beginSlice();
            return true;
        }
        return false;
    }

    private boolean takeTurn(Task next) {
        TURNS.setOpaque(this, turns + 1);
        task = next;
        try {
            return next.run(this);
        } catch (Throwable e) {
            LOG.error("{} failed outside any actor's callback", next, e);
            return false;
        } finally {
            Thread.interrupted();
        }
    }

    private @Nullable Task choose(@Nullable Task unfinished) {
        Task next = turns % FAIRNESS == 0 ? scheduler.queue.poll() : null;
        if (next == null) {
            next = takeSlot();
        }
        if (next == null) {
            next = scheduler.queue.poll();
        }
        if (next == null) {
            return unfinished;
        }
        scheduler.share(unfinished);
        return next;
    }

    /** Stepping down, rather than yielding, also keeps busy runners from outnumbering the carriers. */
    private void stepDown(@Nullable Task unfinished) {
        if (!scheduler.spare.hasJustNapped()) {
            scheduler.spare.requestBreather();
        }
        releaseSlot(); // (5)
        scheduler.share(unfinished);
    }
}
