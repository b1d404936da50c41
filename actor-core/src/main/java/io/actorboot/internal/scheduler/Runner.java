package io.actorboot.internal.scheduler;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.StripedCounter;
import io.actorboot.internal.support.VarHandles;
import io.actorboot.internal.timer.OutOfMemory;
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

/**
 * One of the scheduler's virtual threads. The numbers in comments refer to the invariants of {@link Scheduler}.
 *
 * <p>A runner starts as the standby runner, which searches for work. When it finds a task, it gives up that role and
 * runs tasks one turn at a time. After each turn it prefers the task in its own slot, then a task from the shared
 * queue, and then the task that it has just run, if that task has more to do. If a task blocks, the runner blocks with
 * it, and the standby runner takes over the other work.
 *
 * <p>The JVM does not preempt virtual threads, so a runner that always had work would keep its carrier from the
 * application's other virtual threads. A runner therefore works in slices of about 2 ms, which the {@link Ticker} ends.
 * At the end of a slice the runner steps down: it puts its tasks back in the shared queue, and then becomes the standby
 * runner, becomes idle or ends. It carries on with a new slice only if a carrier was recently free.
 */
public final class Runner {

    private static final Logger LOG = LoggerFactory.getLogger(Runner.class);
    private static final ThreadLocal<@Nullable Runner> CURRENT = new ThreadLocal<>();

    /**
     * Caches {@link #CURRENT} by the id of the thread, because every send asks for its runner. A race only makes a
     * thread miss the cache.
     */
    private static final @Nullable Runner[] RECENT = new Runner[1024];

    private static final VarHandle TURNS = VarHandles.field(MethodHandles.lookup(), "turns", int.class);

    /**
     * Once in this many turns the shared queue is polled before the slot, so that two processes that keep waking each
     * other cannot starve the queue.
     */
    private static final int QUEUE_POLL_INTERVAL = 32;

    /**
     * A busy runner is replaced by a new runner after this many ticks. Each turn stores references in its runner, and
     * G1 executes a memory fence for each such store into an object in the old generation.
     */
    private static final int MAX_AGE_TICKS = 8;

    /** State that tasks keep on this runner and reuse from turn to turn. The scheduler does not read it. */
    public @Nullable Object attachment;

    final Scheduler scheduler;
    final Thread thread;
    final AdaptiveSpin spin = AdaptiveSpin.ofVirtualThread();

    private final Ticker ticker;
    private final int createdAtTick;
    private final RunnerSlot slot = new RunnerSlot();
    private volatile boolean watched;
    private int turns;
    private @Nullable Task task;
    private int slice;
    private long lastSampleNanos;
    private boolean firstTurn;
    private boolean retired;
    private int stripe = StripedCounter.NO_STRIPE;

    // Only the standby runner uses these two fields.
    private boolean seenByStandby;
    private int turnsSeenByStandby;

    Runner(Scheduler scheduler, ThreadFactory threads) {
        this.scheduler = scheduler;
        this.ticker = scheduler.ticker;
        this.createdAtTick = ticker.tick();
        this.thread = requireNonNull(threads.newThread(this::work));
    }

    /** Makes a runner on an existing thread, for {@link #runOnce}. */
    Runner(Scheduler scheduler, Thread thread) {
        this.scheduler = scheduler;
        this.ticker = scheduler.ticker;
        this.createdAtTick = ticker.tick();
        this.thread = thread;
    }

    public static @Nullable Runner current() {
        Thread thread = Thread.currentThread();
        Runner cached = RECENT[indexOf(thread)];
        return cached != null && cached.thread == thread ? cached : CURRENT.get();
    }

    private static int indexOf(Thread thread) {
        return (int) thread.threadId() & (RECENT.length - 1);
    }

    public Thread thread() {
        return thread;
    }

    /**
     * Returns whether the thread could run but is on no carrier. It then waits for a carrier, or the JDK has lost it.
     * Safe on any thread.
     */
    public boolean isRunnableWithoutCarrier() {
        // Only the text tells: for a thread that is on a carrier, it ends with the carrier's name.
        return thread.getState() == Thread.State.RUNNABLE && thread.toString().endsWith("/runnable");
    }

    /** Returns no frames if the JDK may have lost the thread, because asking a lost thread never returns. */
    public StackTraceElement[] stackTrace() {
        return OutOfMemory.mayHaveHappened() && isRunnableWithoutCarrier()
                ? new StackTraceElement[0]
                : thread.getStackTrace();
    }

    /** The task that is running. Another thread may see an earlier task. */
    public @Nullable Task task() {
        return task;
    }

    /** The tick in which this runner began its current slice. */
    public int slice() {
        return slice;
    }

    /** Returns the stripe of a {@link StripedCounter} that this runner owns. Only a busy runner acquires a stripe. */
    public int stripe() {
        return stripe;
    }

    /** Clears an interrupt that a task has left behind. */
    public void clearInterrupt() {
        if (thread.isInterrupted()) { // the JIT compiler inlines this test, but not the clearing
            Thread.interrupted();
        }
    }

    /** Visits the running task and the tasks in the slot. Safe on any thread. */
    void forEachTask(Consumer<Task> visitor) {
        Stream.of(task, slot.peek()).filter(Objects::nonNull).forEach(each -> each.forEach(visitor));
    }

    /** True when a task should end its turn, so that other threads get the carrier. */
    public boolean isSliceOver() {
        return ticker.tick() != slice;
    }

    /**
     * Returns the time to charge to the turn that is ending. Only two turns in a slice read the clock: the first turn,
     * and the turn during which the slice ends. The latter is also charged for the turns in between, which is correct
     * on average.
     */
    public long sampleTurn() {
        if (!firstTurn && !isSliceOver()) {
            return 0;
        }
        firstTurn = false;
        long before = lastSampleNanos;
        lastSampleNanos = System.nanoTime();
        return lastSampleNanos - before;
    }

    /** How long the current turn has lasted, to within one slice. Safe on any thread. */
    public long unsampledNanos() {
        return Math.max(0, System.nanoTime() - lastSampleNanos);
    }

    /**
     * Ends this thread after the current turn, so that an interrupt meant for the current task reaches no other task.
     */
    public void retire() {
        retired = true;
    }

    /** Moves the slot's task to the shared queue. A task calls this before it blocks. */
    public void releaseSlot() {
        scheduler.share(slot.take());
    }

    /** Spins briefly until the current task has more work, unless another task is waiting for a runner. */
    public void spinUntil(BooleanSupplier moreWork) {
        if (slot.isEmpty() && scheduler.queue.isEmpty()) {
            spin.spinUntil(moreWork);
        }
    }

    /**
     * Puts a task in the slot. A task that was in the slot moves to the shared queue. The two form a batch instead if
     * the shared queue has work for the other runners, and the task is new or the slot already holds a batch.
     */
    void runNext(Task next) {
        boolean formsBatch = !slot.isEmpty() && (next.isNew() || slot.holdsBatch()) && !scheduler.queue.isEmpty();
        Task before = slot.take();
        Task batch = formsBatch && before != null ? tryBatch(next, before) : null;
        slot.put(batch != null ? batch : next);
        ensureWatched();
        if (batch == null) {
            scheduler.share(before); // last, because waking another thread may run out of memory
        }
    }

    /** Like {@link #runNext}, for an idle task that has not been claimed. */
    void wakeNext(Task idle) {
        if (slot.isEmpty()) {
            slot.putCandidate(idle);
            ensureWatched();
        } else if (!slot.holdsCandidate(idle) && idle.claim()) {
            runNext(idle);
        }
    }

    private void ensureWatched() {
        // The flag is read after the slot is filled. unwatch() clears the flag before it empties the slot (4).
        if (!watched) {
            watched = true;
            scheduler.standby.watch(this);
        }
    }

    private static @Nullable Task tryBatch(Task top, Task below) {
        try {
            return new LifoBatch(top, below);
        } catch (OutOfMemoryError e) {
            return null;
        }
    }

    /** Whether this runner has begun no turn since the previous call. Only the standby runner calls this. */
    boolean hasStalled() {
        int now = turns();
        boolean stalled = seenByStandby && now == turnsSeenByStandby;
        seenByStandby = !stalled;
        turnsSeenByStandby = now;
        return stalled;
    }

    /** Empties the slot of a runner that has been removed from the watched list. Only the standby runner calls this. */
    @Nullable
    Task unwatch() {
        // The flag is cleared first, so that filling the slot later puts this runner on the list again (4).
        watched = false;
        return slot.take();
    }

    private void work() {
        try {
            CURRENT.set(this);
            RECENT[indexOf(thread)] = this;
            StandbyRunner standby = scheduler.standby;
            for (Task first = standby.search(this); first != null; first = standby.search(this)) {
                runSlices(first);
                if (retired || !standby.takeRoleOrIdle(this)) {
                    return;
                }
            }
        } catch (Throwable e) {
            // The ticker appoints the next standby runner, which also empties this runner's slot (4).
            scheduler.standby.dismiss(this);
            OutOfMemory.record(e);
        } finally {
            scheduler.ended(this);
            RECENT[indexOf(thread)] = null;
            CURRENT.remove();
        }
    }

    /** Runs one turn on this thread, in a slice that is already over. Returns false if the thread must end. */
    boolean runOnce(Task only) {
        CURRENT.set(this);
        slice = ticker.tick() - 1;
        lastSampleNanos = System.nanoTime();
        boolean unfinished = takeTurn(only);
        task = null;
        releaseSlot(); // (5)
        CURRENT.remove();
        scheduler.ended(this);
        scheduler.share(unfinished ? only : null);
        return !retired;
    }

    private void beginSlice() {
        slice = ticker.beginSlice();
        lastSampleNanos = System.nanoTime();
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
            next = nextTask(unfinished);
        }
        task = null;
        releaseStripe();
    }

    /** Only the runner's own thread calls this, unless that thread will never run again. */
    void releaseStripe() {
        scheduler.stripeOwners.release(stripe);
        stripe = StripedCounter.NO_STRIPE;
    }

    /**
     * Returns false if this runner must step down instead. If the standby runner was recently idle, a carrier is free,
     * and no other thread is waiting for this runner's carrier.
     */
    private boolean beginNextSlice() {
        if (ticker.tick() - createdAtTick > MAX_AGE_TICKS) {
            retire();
        } else if (scheduler.standby.wasIdleRecently()) {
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
            return resumeOrReport(next, e);
        } finally {
            clearInterrupt();
        }
    }

    private boolean resumeOrReport(Task failed, Throwable thrown) {
        Throwable failure = thrown;
        while (OutOfMemory.record(failure) && failed.isResumable()) {
            OutOfMemory.pause();
            try {
                return failed.run(this);
            } catch (Throwable again) {
                failure = again;
            }
        }
        try {
            if (failed.isResumable()) {
                scheduler.reportFault(failure);
            }
            LOG.error("{} failed outside any actor's callback", failed, failure);
        } catch (Throwable unloggable) {
            OutOfMemory.record(unloggable);
        }
        return false;
    }

    /** Returns a number that changes with each turn. Safe on any thread. */
    int turns() {
        return (int) TURNS.getOpaque(this);
    }

    private @Nullable Task nextTask(@Nullable Task unfinished) {
        Task next = null;
        if (turns % QUEUE_POLL_INTERVAL == 0) {
            stripe = stripe == StripedCounter.NO_STRIPE ? scheduler.stripeOwners.tryAcquire() : stripe;
            next = scheduler.queue.poll();
        }
        if (next == null) {
            next = slot.takeToRun(this);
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

    /**
     * Puts this runner's tasks back in the shared queue. Unlike a yield, this keeps the busy runners from outnumbering
     * the carriers.
     */
    private void stepDown(@Nullable Task unfinished) {
        if (!scheduler.standby.wasIdleRecently()) {
            scheduler.standby.requestPause();
        }
        releaseSlot(); // (5)
        scheduler.share(unfinished);
    }
}
