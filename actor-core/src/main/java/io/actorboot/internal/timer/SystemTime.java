package io.actorboot.internal.timer;

import static java.util.Objects.requireNonNull;

import io.actorboot.Cancellable;
import io.actorboot.internal.support.Nanos;
import io.actorboot.internal.support.Stripes;
import io.actorboot.spi.TimeSource;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The real clock, and the node's timers. One platform thread, the timer thread, watches all deadlines. It is not a
 * daemon, so it keeps the JVM alive while the node runs.
 *
 * <p>The timer thread does not run a task that is due, because the task may reach the application's code: a log
 * appender, a codec or a listener. It passes the task to a {@link WorkerPool}. There is one pool for each class of
 * task, and each lambda in the source has a class of its own. So the time-outs of calls, the renewal of the lease and
 * the heartbeats each have threads that run nothing else, without their callers asking for that.
 *
 * <p>Most timers are time-outs that are cancelled before they fire, so setting and cancelling a timer must be cheap. A
 * single heap would need a shared lock and logarithmic time for both. Instead, a timer's delay is rounded down by at
 * most a ninth, and the timer is appended to the {@link DelayLine} for the rounded delay. All timers in a line wait
 * equally long, so the line is always sorted, and adding or removing a timer takes constant time.
 *
 * <p>The timer thread sleeps until the first timer of any line has waited for its line's delay. It then moves the timer
 * to a heap that only this thread uses, where the timer waits for the rest of its delay. Few timers live long enough to
 * reach the heap. Timers leave the heap in the order of their exact deadlines.
 *
 * <p>No error ends the timer thread or loses a timer. A timer leaves one place only after it is in the next.
 */
public final class SystemTime implements TimeSource {

    /** A delay is rounded down to its highest set bit and this many bits after it. */
    private static final int BITS = 3;

    /** Stands for the timer thread as the executor of a timer. */
    private static final Executor TIMER_THREAD = Runnable::run;

    /**
     * Each delay has one line for each stripe of threads, because every asynchronous call sets a timer with the same
     * delay, and all threads would contend for one line.
     */
    private final int stripes;

    private final AtomicReferenceArray<@Nullable DelayLine> linesByIndex;

    /** All lines that have been created. A line is added here before it is added to {@code linesByIndex}. */
    private final List<DelayLine> lines = new CopyOnWriteArrayList<>();

    private final Thread thread;
    private final UnaryOperator<String> workerNames;
    private final Map<Class<?>, WorkerPool> poolsByKind = new ConcurrentHashMap<>();
    private final List<WorkerPool> pools = new CopyOnWriteArrayList<>();

    /** Counts the rounds of the timer thread in which timers were due and nothing failed. */
    private volatile int rounds;

    /**
     * When the timer thread will scan the lines again. While it is scanning, this value is stale, and a new first timer
     * must always wake the thread.
     */
    private volatile long wakeAt;

    private volatile boolean scanning = true;
    private volatile boolean closed;

    // Only the timer thread uses this field. A timer that is cancelled in the heap stays there until it is due.
    private PriorityQueue<DelayLine.Timer> dueSoon = newHeap();

    /**
     * Starts the timer thread.
     *
     * @param workerNames gives the name of a pool's threads, for the name of the class that uses the pool
     */
    public SystemTime(ThreadFactory timerThread, UnaryOperator<String> workerNames) {
        this(timerThread, workerNames, Stripes.forThisMachine());
    }

    SystemTime(ThreadFactory timerThread, UnaryOperator<String> workerNames, int stripes) {
        OutOfMemory.refillReserve();
        this.workerNames = workerNames;
        this.stripes = stripes;
        this.linesByIndex = new AtomicReferenceArray<>((lineOf(Nanos.FOREVER) + 1) * stripes);
        thread = requireNonNull(timerThread.newThread(this::run));
        thread.start();
    }

    static int lineOf(long delayNanos) {
        int shift = Math.max(0, Long.SIZE - 1 - BITS - Long.numberOfLeadingZeros(delayNanos));
        return (shift << BITS) + (int) (delayNanos >>> shift);
    }

    static long delayOf(int line) {
        int shift = Math.max(0, (line >>> BITS) - 1);
        return (long) (line - (shift << BITS)) << shift;
    }

    private static PriorityQueue<DelayLine.Timer> newHeap() {
        return new PriorityQueue<>((one, other) -> Long.signum(one.deadline - other.deadline));
    }

    @Override
    public long nanoTime() {
        return System.nanoTime();
    }

    @Override
    public Instant now() {
        return Instant.now();
    }

    @Override
    public Cancellable schedule(long delayNanos, Runnable task) {
        return add(delayNanos, task, null);
    }

    @Override
    public Cancellable scheduleOnTimerThread(long delayNanos, Runnable task) {
        return add(delayNanos, task, TIMER_THREAD);
    }

    Cancellable schedule(long delayNanos, Runnable task, WorkerPool pool) {
        return add(delayNanos, task, pool);
    }

    @Override
    public Executor executorFor(Class<?> kind) {
        WorkerPool pool = poolsByKind.get(kind);
        return pool != null ? pool : poolsByKind.computeIfAbsent(kind, added -> newPool(sourceOf(added)));
    }

    /** Returns the simple name of the top-level class in which a class or a lambda is written. */
    private static String sourceOf(Class<?> kind) {
        String name = kind.getName();
        int start = name.lastIndexOf('.') + 1;
        int end = name.indexOf('$', start);
        return name.substring(start, end < 0 ? name.length() : end);
    }

    WorkerPool newPool(String name) {
        WorkerPool pool = new WorkerPool(this, workerNames.apply(name));
        pools.add(pool);
        return pool;
    }

    /** Makes the timer thread look at the pools. */
    void wakeUp() {
        if (Thread.currentThread() != thread) {
            LockSupport.unpark(thread);
        }
    }

    private Cancellable add(long delayNanos, Runnable task, @Nullable Executor executor) {
        long delay = Math.clamp(delayNanos, 0, Nanos.FOREVER);
        DelayLine line = line(lineOf(delay));
        DelayLine.Timer timer = new DelayLine.Timer(line, task, executor);
        // "scanning" is read after the timer is added. The timer thread sets it before it reads the lines, so at least
        // one of the two threads sees the other's write.
        if (line.add(timer, delay) && (scanning || timer.leavesAt - wakeAt < 0)) {
            LockSupport.unpark(thread);
        }
        return timer;
    }

    private DelayLine line(int number) {
        int index = number * stripes + ((int) Thread.currentThread().threadId() & (stripes - 1));
        DelayLine line = linesByIndex.get(index);
        return line != null ? line : makeLine(number, index);
    }

    private synchronized DelayLine makeLine(int number, int index) {
        DelayLine line = linesByIndex.get(index);
        if (line == null) {
            line = new DelayLine(delayOf(number));
            lines.add(line);
            linesByIndex.set(index, line);
        }
        return line;
    }

    private void run() {
        while (!closed) {
            try {
                runRound();
            } catch (Throwable e) {
                OutOfMemory.pauseAfter(e);
            }
        }
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // only this thread counts the rounds
    private void runRound() {
        scanning = true;
        long now = System.nanoTime();
        long next = now + Nanos.FOREVER;
        for (int i = 0; i < lines.size(); i++) {
            next = earlier(next, advance(lines.get(i), now, next));
        }
        boolean ran = runDue(now);
        if (dispatch()) {
            next = earlier(next, now + WorkerPool.CHECK_NANOS);
        }
        DelayLine.Timer first = dueSoon.peek();
        wakeAt = first == null ? next : earlier(next, first.deadline);
        scanning = false;
        Thread.interrupted();
        // A task may have parked, and so used up the permit of a timer that was set meanwhile.
        if (ran) {
            rounds++;
        } else if (!closed) {
            LockSupport.parkNanos(wakeAt - System.nanoTime());
        }
    }

    /** Gives workers to the pools that need them. Returns whether any pool has tasks waiting. */
    private boolean dispatch() {
        long now = System.nanoTime();
        boolean waiting = false;
        for (int i = 0; i < pools.size(); i++) {
            waiting |= pools.get(i).dispatch(now);
        }
        return waiting;
    }

    /**
     * Moves the timers whose time in the line is over to the heap. Returns when the next timer will leave the line, or
     * {@code otherwise} if the line is empty.
     */
    private long advance(DelayLine line, long now, long otherwise) {
        if (line.isEmpty()) {
            return otherwise;
        }
        for (DelayLine.Timer timer = line.peek(now); timer != null; timer = line.peek(now)) {

            dueSoon.add(timer);
            line.remove(timer);
        }
        return line.nextLeavesAt(otherwise);
    }

    private static long earlier(long one, long other) {
        return one - other <= 0 ? one : other;
    }

    /** Passes on or runs the timers that are due. Returns whether any timer was due. */
    private boolean runDue(long now) {
        boolean any = false;
        while (!closed && !dueSoon.isEmpty() && dueSoon.element().deadline - now <= 0) {
            any = true;
            DelayLine.Timer timer = dueSoon.element();
            Runnable task = timer.task();
            Throwable failure = null;
            if (timer.executor == TIMER_THREAD) {
                failure = timer.fire();
            } else if (task != null) {
                // The worker claims the task, so the timer can be cancelled until the task begins.
                (timer.executor != null ? timer.executor : executorFor(task.getClass())).execute(timer);
            }
            dueSoon.remove();
            if (failure != null) {
                logLater(failure);
            }
        }
        if (any && dueSoon.isEmpty()) {
            dueSoon = newHeap(); // the array of a heap never shrinks
        }
        return any;
    }

    private void logLater(Throwable failure) {
        executorFor(SystemTime.class).execute(() -> WorkerPool.logFailure(failure));
    }

    /**
     * A virtual thread is woken by a timer. The JDK's own timed park allocates after the thread has left its carrier,
     * and if that fails, nothing can wake the thread again.
     */
    @Override
    public void parkUntil(long deadlineNanos) {
        Thread current = Thread.currentThread();
        if (closed || !current.isVirtual()) {
            LockSupport.parkNanos(deadlineNanos - System.nanoTime());
            return;
        }
        Cancellable alarm = scheduleOnTimerThread(deadlineNanos - System.nanoTime(), () -> LockSupport.unpark(current));
        LockSupport.park();
        alarm.cancel();
    }

    /** Returns a number that keeps changing as long as timers are set, fall due and get their threads. */
    public int progress() {
        return rounds;
    }

    public boolean ownsCurrentThread() {
        WorkerPool pool = WorkerPool.current();
        return Thread.currentThread() == thread || (pool != null && pool.belongsTo(this));
    }

    boolean isClosed() {
        return closed;
    }

    /** Drops all timers, and returns the timer thread and the workers, which end soon. */
    public List<Thread> close() {
        closed = true;
        LockSupport.unpark(thread);
        return Stream.concat(Stream.of(thread), pools.stream().flatMap(pool -> pool.close().stream()))
                .toList();
    }
}
