package io.actorboot.internal.scheduler;

import io.actorboot.internal.timer.OutOfMemory;
import java.util.Deque;
import java.util.Iterator;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The role of the one runner that searches for work, and the idle runners from which the role is filled. The numbers in
 * comments refer to the invariants of {@link Scheduler}.
 *
 * <p>Only the holder of the role searches, so a new task wakes at most one thread. When the holder finds a task in the
 * shared queue, it gives up the role and runs the task. If more work is waiting, it first appoints a successor: the
 * runner that became idle last, or a new runner. When no work is waiting at all, the role stays vacant until the next
 * task is submitted.
 *
 * <p>The holder also looks after the tasks in other runners' slots. A runner can block or compute for a long time while
 * its slot is full. So the holder checks the watched runners repeatedly, and parks briefly between checks. If a runner
 * has begun no turn between two checks, the holder moves the task from that runner's slot to the shared queue.
 *
 * <p>Finally, the holder shares the carriers with the rest of the application. When a busy runner steps down at the end
 * of its slice, it requests a pause. The holder then parks for a moment, which lets other virtual threads run.
 */
final class StandbyRunner {

    private static final long PARK_NANOS = 20_000;
    private static final int MAX_IDLE = 64 + Runtime.getRuntime().availableProcessors();

    /** A placeholder that holds the role while the next holder is being chosen. */
    private static final Object APPOINTING = new Object();

    private final Scheduler scheduler;

    private final AtomicReference<@Nullable Object> holder = new AtomicReference<>();

    /** The runners whose slots may be full. Only these runners are checked, however many others are blocked. */
    private final Queue<Runner> watched = new ConcurrentLinkedQueue<>();

    private final Deque<Runner> idle = new ConcurrentLinkedDeque<>();
    private final AtomicInteger idleCount = new AtomicInteger();
    private volatile boolean parked;
    private volatile boolean pauseRequested;
    private volatile boolean closed;

    /** The latest tick in which the standby runner had a carrier and nothing to do. */
    private volatile int lastIdleTick = -2;

    /**
     * Whether a virtual thread asked for the standby runner. If a platform thread asked, a yield would only wake one
     * more carrier.
     */
    private volatile boolean shouldYield;

    // Only the holder of the role uses these two fields.
    private int lastSweepTick;
    private int lastPauseTick;

    StandbyRunner(Scheduler scheduler) {
        this.scheduler = scheduler;
    }

    /** Called after a task was added to the shared queue. */
    void signalWork() {
        Object standby = holder.get();
        if (standby == null) {
            shouldYield = Thread.currentThread().isVirtual();
            ensureAppointed();
        } else if (parked && standby instanceof Runner pending) {
            LockSupport.unpark(pending.thread);
        }
    }

    void watch(Runner runner) {
        while (true) {
            try {
                watched.offer(runner);
                break;
            } catch (OutOfMemoryError e) {
                OutOfMemory.pause();
            }
        }
        ensureAppointed();
    }

    /** Appoints a standby runner if work is waiting. The ticker calls this, in case an appointment has failed. */
    void appointIfNeeded() {
        if (!scheduler.queue.isEmpty() || !watched.isEmpty()) {
            ensureAppointed();
        }
    }

    /** Takes the role from a runner that has failed, if that runner holds it. */
    void dismiss(Runner runner) {
        if (holder.compareAndSet(runner, null)) {
            parked = false;
        }
    }

    int idleCount() {
        return idleCount.get();
    }

    boolean wasIdleRecently() {
        int ticks = scheduler.ticker.tick() - lastIdleTick;
        return ticks == 0 || ticks == 1;
    }

    void requestPause() {
        pauseRequested = true;
    }

    /** It never throws. If no thread can be started, the role stays vacant until {@link #appointIfNeeded}. */
    private void ensureAppointed() {
        if (holder.get() != null || !holder.compareAndSet(null, APPOINTING)) {
            return;
        }
        Runner created = null;
        try {
            Runner reused = idle.pollFirst();
            if (reused != null) {
                holder.set(reused);
                LockSupport.unpark(reused.thread);
            } else {
                created = scheduler.newRunner();
                scheduler.runners.add(created);
                holder.set(created);
                created.thread.start();
            }
        } catch (Throwable e) {
            holder.set(null);
            OutOfMemory.record(e);
            if (created != null) {
                scheduler.ended(created);
            }
        }
    }

    /**
     * Gives the runner the role if it is vacant, and otherwise keeps the runner idle until it is appointed. Returns
     * false if the runner should end instead.
     */
    boolean takeRoleOrIdle(Runner runner) {
        return holder.compareAndSet(null, runner) || idleUntilAppointed(runner);
    }

    private boolean idleUntilAppointed(Runner runner) {
        try {
            if (idleCount.incrementAndGet() > MAX_IDLE) {
                return false;
            }
            idle.addFirst(runner);
            while (holder.get() != runner) {
                // If the removal fails, ensureAppointed() has chosen this runner and is about to give it the role.
                if (closed && idle.remove(runner)) {
                    return false;
                }
                LockSupport.park(this);
                Thread.interrupted();
            }
            return true;
        } finally {
            idleCount.decrementAndGet();
        }
    }

    /**
     * Finds a task for the runner that holds the role, and passes the role on. Returns null if the runner should end.
     */
    @Nullable
    Task search(Runner runner) {
        while (true) {
            onNewSlice();
            Task task = poll();
            if (task == null && !watched.isEmpty()) {
                if (!stealFromStalled()) {
                    parkBriefly();
                }
                continue;
            }
            holder.set(null);
            // The second check of invariant (3): work that was added while this runner held the role woke nobody.
            boolean more = !scheduler.queue.isEmpty() || !watched.isEmpty();
            if (task != null) {
                if (more) {
                    ensureAppointed();
                }
                return task;
            }
            if (!(more ? takeRoleOrIdle(runner) : idleUntilAppointed(runner))) {
                return null;
            }
        }
    }

    private void onNewSlice() {
        int tick = scheduler.ticker.tick();
        if (tick != lastSweepTick) {
            // A queue that is never empty must not hide the slot of a blocked runner.
            lastSweepTick = tick;
            stealFromStalled();
        }
        if (pauseRequested && tick != lastPauseTick) {
            // Virtual threads are not preempted, so other threads get this carrier only while this runner is parked.
            lastPauseTick = tick;
            pauseRequested = false;
            // The first park uses up the permit, so that a leftover permit cannot make the second park return at once.
            LockSupport.unpark(Thread.currentThread());
            LockSupport.parkNanos(this, PARK_NANOS);
            LockSupport.parkNanos(this, PARK_NANOS);
        }
    }

    @SuppressWarnings("ThreadPriorityCheck") // see Scheduler.YIELDS
    private @Nullable Task poll() {
        Task task = scheduler.queue.poll();
        for (int i = 0; i < Scheduler.YIELDS && task == null && shouldYield; i++) {
            Thread.yield();
            task = scheduler.queue.poll();
        }
        return task;
    }

    private void parkBriefly() {
        parked = true;
        // The queue is read after the flag is set. A thread that adds a task later sees the flag and unparks this
        // thread.
        if (scheduler.queue.isEmpty()) {
            lastIdleTick = scheduler.ticker.tick();
            LockSupport.parkNanos(this, PARK_NANOS);
        }
        parked = false;
    }

    /**
     * Moves to the shared queue the slot's task of each runner that has begun no turn since the last check. Returns
     * true if any task moved.
     */
    private boolean stealFromStalled() {
        boolean stolen = false;
        for (Iterator<Runner> runners = watched.iterator(); runners.hasNext(); ) {
            Runner other = runners.next();
            if (other.hasStalled()) {
                runners.remove();
                Task task = other.unwatch();
                if (task != null) {
                    scheduler.queue.offer(task);
                    stolen = true;
                }
            }
        }
        return stolen;
    }

    void close() {
        closed = true;
        idle.forEach(runner -> LockSupport.unpark(runner.thread));
    }
}
