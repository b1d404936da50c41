package io.actorboot.internal.timer;

import io.actorboot.Cancellable;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The platform threads that run one kind of timer task. They are platform threads because the operating system preempts
 * those, so a task runs on time even while every carrier of the virtual threads is computing.
 *
 * <p>A pool has no thread until it has a task, and normally one worker runs all its tasks in order. Only the timer
 * thread wakes and starts workers. While tasks are waiting, it looks at the pool every 2 ms, and adds a worker unless
 * the present workers already keep the cores busy. The workers of a pool that is backed up take the oldest and the
 * newest task in turn, so that a task which comes after a burst does not wait for the whole burst.
 */
public final class WorkerPool implements Executor {

    static final long CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

    private static final Logger LOG = LoggerFactory.getLogger(SystemTime.class);
    private static final long STALL_NANOS = TimeUnit.MILLISECONDS.toNanos(25);
    private static final long IDLE_NANOS = TimeUnit.SECONDS.toNanos(5);
    private static final int CORES = Math.max(2, Runtime.getRuntime().availableProcessors());
    private static final int MAX_WORKERS = 256;

    private final SystemTime time;
    private final String threadName;
    private final Deque<Runnable> tasks = new ConcurrentLinkedDeque<>();
    private final List<Worker> workers = new CopyOnWriteArrayList<>();
    private volatile boolean backedUp;
    private volatile boolean tookTask;
    private volatile boolean takeNewest;
    private @Nullable WorkerPool overflow;

    // Only the timer thread uses these fields.
    private long lastCheck;
    private long lastProgress;
    private boolean wasWaiting;

    WorkerPool(SystemTime time, String threadName) {
        this.time = time;
        this.threadName = threadName;
    }

    /** Returns the pool that this thread works for, or null if this thread is no worker. */
    public static @Nullable WorkerPool current() {
        return Thread.currentThread() instanceof Worker worker ? worker.pool() : null;
    }

    /**
     * Runs the task after the delay, in a second pool that belongs to this pool. The second pool is for code that this
     * pool's tasks hand on, which must not delay them.
     */
    public Cancellable scheduleOverflow(long delayNanos, Runnable task) {
        return time.schedule(delayNanos, task, overflow());
    }

    private synchronized WorkerPool overflow() {
        if (overflow == null) {
            overflow = time.newPool("Overflow");
        }
        return overflow;
    }

    boolean belongsTo(SystemTime owner) {
        return time == owner;
    }

    /** Queues the task, and waits for memory if that is needed. Safe on any thread. */
    @Override
    public void execute(Runnable task) {
        while (true) {
            try {
                tasks.addLast(task);
                break;
            } catch (OutOfMemoryError e) {
                OutOfMemory.pause();
            }
        }
        if (!backedUp) {
            time.wakeUp();
        }
    }

    /** Adds a worker if one is needed. Returns whether tasks are waiting. Only the timer thread calls this. */
    boolean dispatch(long now) {
        if (tasks.isEmpty()) {
            if (!wasWaiting) {
                return false;
            }
            wasWaiting = false;
            backedUp = false;
            // A task that was added before the flag was cleared has not woken the timer thread.
            return !tasks.isEmpty();
        }
        if (backedUp && now - lastCheck < CHECK_NANOS) {
            return true;
        }
        int active = 0;
        int computing = 0;
        for (Worker worker : workers) {
            if (worker.state.get() == Activity.ACTIVE) {
                active++;
                computing += worker.getState() == Thread.State.RUNNABLE ? 1 : 0;
            }
        }
        if (!wasWaiting || active == 0) {
            wasWaiting = true;
            backedUp = false;
            lastCheck = now;
            lastProgress = now;
            if (active == 0) {
                addWorker();
            }
        } else if (now - lastCheck >= CHECK_NANOS) {
            backedUp = true;
            lastCheck = now;
            lastProgress = tookTask ? now : lastProgress;
            tookTask = false;
            // A thread that waits for a socket also counts as runnable, so a pool that has stalled always grows.
            if (active < MAX_WORKERS && (computing < CORES || now - lastProgress >= STALL_NANOS)) {
                try {
                    addWorker();
                } catch (OutOfMemoryError noThread) {
                    lastCheck = now + STALL_NANOS; // the present workers go on, and so must the other pools
                }
            }
        }
        return true;
    }

    private void addWorker() {
        for (Worker worker : workers) {
            if (worker.state.compareAndSet(Activity.IDLE, Activity.ACTIVE)) {
                LockSupport.unpark(worker);
                return;
            }
        }
        workers.removeIf(worker -> worker.state.get() == Activity.ENDED);
        Worker worker = new Worker();
        workers.add(worker);
        try {
            worker.start();
        } catch (RuntimeException | Error e) {
            worker.state.set(Activity.ENDED);
            throw e;
        }
    }

    /** Ends the workers, and interrupts the tasks that are running. Call it once the time source is closed. */
    List<Thread> close() {
        tasks.clear();
        List<Thread> all = workers.stream().map(Thread.class::cast).toList();
        all.forEach(Thread::interrupt);
        return all;
    }

    private @Nullable Runnable take() {
        tookTask = true;
        if (!backedUp) {
            return tasks.pollFirst();
        }
        // A race on this flag only makes two workers take from the same end.
        boolean newest = takeNewest;
        takeNewest = !newest;
        return newest ? tasks.pollLast() : tasks.pollFirst();
    }

    static void logFailure(Throwable failure) {
        LOG.error("A timer's task failed", failure);
    }

    private enum Activity {
        ACTIVE,
        IDLE,
        ENDED
    }

    /**
     * It inherits the timer thread's class loader. It is a daemon, so that a stuck task does not keep the JVM alive.
     */
    private final class Worker extends Thread {

        final AtomicReference<Activity> state = new AtomicReference<>(Activity.ACTIVE);

        Worker() {
            super(threadName);
            setDaemon(true);
        }

        WorkerPool pool() {
            return WorkerPool.this;
        }

        @Override
        public void run() {
            while (state.get() != Activity.ENDED && !time.isClosed()) {
                try {

                    if (!runNext()) {
                        idle();
                    }
                } catch (Throwable e) {
                    OutOfMemory.pauseAfter(e);
                }
            }
        }

        private boolean runNext() {
            Runnable task = take();
            if (task == null) {
                return false;
            }
            Throwable failure = OutOfMemory.runWithRetries(task);
            Thread.interrupted();
            if (failure != null) {
                logFailure(failure);
            }
            return true;
        }

        private void idle() {
            state.set(Activity.IDLE);
            long deadline = System.nanoTime() + IDLE_NANOS;
            // The queue is read after the state is set, so either this worker sees a new task, or the timer thread sees
            // that this worker is idle.
            if (!tasks.isEmpty()) {
                state.set(Activity.ACTIVE);
            }
            while (state.get() == Activity.IDLE && !time.isClosed()) {
                long left = deadline - System.nanoTime();
                if (left <= 0) {
                    state.compareAndSet(Activity.IDLE, Activity.ENDED);
                }
                LockSupport.parkNanos(this, left);
                Thread.interrupted();
            }
        }
    }
}
