package io.actorboot.internal.scheduler;

import java.util.Deque;
import java.util.Iterator;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The role of the one runner that looks for work, and the resting runners that it is filled from. */
final class StandbyRunner {

    private static final long NAP_NANOS = 20_000;
    private static final int MAX_RESTING = 64 + Runtime.getRuntime().availableProcessors();

    /** Holds the role while its next holder is being found. */
    private static final Object APPOINTING = new Object();

    private final Scheduler scheduler;

    private final AtomicReference<@Nullable Object> holder = new AtomicReference<>();

    /** Runners whose slot may be full. The spare looks at these only, however many others are blocked. */
    private final Queue<Runner> watched = new ConcurrentLinkedQueue<>();

    private final Deque<Runner> resting = new ConcurrentLinkedDeque<>();
    private final AtomicInteger restingCount = new AtomicInteger();
    private volatile boolean napping;
    private volatile boolean breatherDue;
    private volatile boolean closed;

    /** The tick in which the spare last had a carrier and nothing to do. */
    private volatile int lastNap = -2;

    /** Whether a virtual thread has called for the spare. For any other, a yield only wakes one more carrier. */
    private volatile boolean yieldsPay;

    // Only the holder of the role touches these.
    private int lastSweep;
    private int lastBreather;

    StandbyRunner(Scheduler scheduler) {
        this.scheduler = scheduler;
    }

    /** Called after a task was added to the shared queue. */
    void alert() {
        Object spare = holder.get();
        if (spare == null) {
            yieldsPay = Thread.currentThread().isVirtual();
            ensure();
        } else if (napping && spare instanceof Runner pending) {
            LockSupport.unpark(pending.thread);
        }
    }

    void watch(Runner runner) {
        watched.offer(runner);
        ensure();
    }

    int restingCount() {
        return restingCount.get();
    }

    boolean hasJustNapped() {
        int ticks = scheduler.ticker.tick() - lastNap;
        return ticks == 0 || ticks == 1;
    }

    void requestBreather() {
        breatherDue = true;
    }

    private void ensure() {
        if (holder.get() != null || !holder.compareAndSet(null, APPOINTING)) {
            return;
        }
        Runner rested = resting.pollFirst();
        Runner runner = rested != null ? rested : scheduler.newRunner();
        holder.set(runner);
        if (rested != null) {
            LockSupport.unpark(runner.thread);
        } else {
            runner.thread.start();
        }
    }

    /** Makes the runner the spare, resting until it is needed. Returns false if it should end instead. */
    boolean become(Runner runner) {
        return holder.compareAndSet(null, runner) || rest(runner);
    }

    private boolean rest(Runner runner) {
        try {
            if (restingCount.incrementAndGet() > MAX_RESTING) {
                return false;
            }
            resting.addFirst(runner);
            while (holder.get() != runner) {
                // If the removal fails, ensure() has picked this runner and is about to say so.
                if (closed && resting.remove(runner)) {
                    return false;
                }
                LockSupport.park(this);
                Thread.interrupted();
            }
            return true;
        } finally {
            restingCount.decrementAndGet();
        }
    }

    /** Finds a task for the runner that holds the role, and passes the role on. Null means that it should end. */
    @Nullable
    Task search(Runner runner) {
        while (true) {
            onNewSlice();
            Task task = poll();
            if (task == null && !watched.isEmpty()) {
                if (!rescueStalled()) {
                    nap();
                }
                continue;
            }
            holder.set(null);
            // The second look of invariant (3): what was added while this runner held the role woke nobody.
            boolean more = !scheduler.queue.isEmpty() || !watched.isEmpty();
            if (task != null) {
                if (more) {
                    ensure();
                }
                return task;
            }
            if (!(more ? become(runner) : rest(runner))) {
                return null;
            }
        }
    }

    private void onNewSlice() {
        int tick = scheduler.ticker.tick();
        if (tick != lastSweep) {
            // A queue that is never empty must not hide the slot of a blocked runner.
            lastSweep = tick;
            rescueStalled();
        }
        if (breatherDue && tick != lastBreather) {
            // Virtual threads are not preempted: only while the spare is parked do the others get this carrier.
            lastBreather = tick;
            breatherDue = false;
            // The first park uses up any permit that is left over, which would make the second return at once.
            LockSupport.unpark(Thread.currentThread());
            LockSupport.parkNanos(this, NAP_NANOS);
            LockSupport.parkNanos(this, NAP_NANOS);
        }
    }

    @SuppressWarnings("ThreadPriorityCheck") // see Scheduler.YIELDS
    private @Nullable Task poll() {
        Task task = scheduler.queue.poll();
        for (int i = 0; i < Scheduler.YIELDS && task == null && yieldsPay; i++) {
            Thread.yield();
            task = scheduler.queue.poll();
        }
        return task;
    }

    private void nap() {
        napping = true;
        // Read after the write above: a task that is added later finds "napping" and unparks this thread.
        if (scheduler.queue.isEmpty()) {
            lastNap = scheduler.ticker.tick();
            LockSupport.parkNanos(this, NAP_NANOS);
        }
        napping = false;
    }

    /** Moves to the queue the slots of runners that began no turn since the last look. Returns true if any moved. */
    private boolean rescueStalled() {
        boolean rescued = false;
        for (Iterator<Runner> runners = watched.iterator(); runners.hasNext(); ) {
            Runner other = runners.next();
            if (other.hasStalled()) {
                runners.remove();
                Task task = other.unwatch();
                if (task != null) {
                    scheduler.queue.offer(task);
                    rescued = true;
                }
            }
        }
        return rescued;
    }

    void close() {
        closed = true;
        resting.forEach(runner -> LockSupport.unpark(runner.thread));
    }
}
