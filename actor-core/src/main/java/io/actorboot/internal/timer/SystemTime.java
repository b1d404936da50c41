package io.actorboot.internal.timer;

import static java.util.Objects.requireNonNull;

import io.actorboot.Cancellable;
import io.actorboot.internal.support.Nanos;
import io.actorboot.internal.support.Stripes;
import io.actorboot.spi.TimeSource;
import java.time.Instant;
import java.util.List;
import java.util.PriorityQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The real clock, and the node's timers. The timers run on one platform thread. That thread is not a daemon, so it
 * keeps the JVM alive while the node runs.
 *
 * <p>Most timers are time-outs that are cancelled before they fire, so setting and cancelling a timer must be cheap. A
 * single heap would need a shared lock and logarithmic time for both. Instead, a timer's delay is rounded down by at
 * most a ninth, and the timer is appended to the {@link DelayLine} for the rounded delay. All timers in a line wait
 * equally long, so the line is always sorted, and adding or removing a timer takes constant time.
 *
 * <p>The timer thread sleeps until the first timer of any line has waited for its line's delay. It then moves the timer
 * to a heap that only this thread uses, where the timer waits for the rest of its delay. Few timers live long enough to
 * reach the heap. Tasks run from the heap, in the order of their exact deadlines.
 */
public final class SystemTime implements TimeSource {

    private static final Logger LOG = LoggerFactory.getLogger(SystemTime.class);

    /** A delay is rounded down to its highest set bit and this many bits after it. */
    private static final int BITS = 3;

    /**
     * Each delay has one line for each stripe of threads, because every asynchronous call sets a timer with the same
     * delay, and all threads would contend for one line.
     */
    private final int stripes;

    private final AtomicReferenceArray<@Nullable DelayLine> linesByIndex;

    /** All lines that have been created. A line is added here before it is added to {@code linesByIndex}. */
    private final List<DelayLine> lines = new CopyOnWriteArrayList<>();

    private final Thread thread;

    /**
     * When the timer thread will scan the lines again. While it is scanning, this value is stale, and a new first timer
     * must always wake the thread.
     */
    private volatile long wakeAt;

    private volatile boolean scanning = true;
    private volatile boolean closed;

    // Only the timer thread uses these two fields. A timer that is cancelled in the heap stays there until it is due.
    private PriorityQueue<DelayLine.Timer> dueSoon = newHeap();
    private int nextSequence;

    public SystemTime(ThreadFactory threads) {
        this(threads, Stripes.forThisMachine());
    }

    SystemTime(ThreadFactory threads, int stripes) {
        this.stripes = stripes;
        this.linesByIndex = new AtomicReferenceArray<>((lineOf(Nanos.FOREVER) + 1) * stripes);
        thread = requireNonNull(threads.newThread(this::run));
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
        return new PriorityQueue<>((one, other) -> one.deadline != other.deadline
                ? Long.signum(one.deadline - other.deadline)
                : one.sequence - other.sequence);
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
        long delay = Math.clamp(delayNanos, 0, Nanos.FOREVER);
        DelayLine line = line(lineOf(delay));
        DelayLine.Timer timer = new DelayLine.Timer(line, task);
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
            scanning = true;
            long now = System.nanoTime();
            long next = now + Nanos.FOREVER;
            for (DelayLine line : lines) {
                next = earlier(next, advance(line, now, next));
            }
            boolean ran = runDue(now);
            DelayLine.Timer first = dueSoon.peek();
            wakeAt = first == null ? next : earlier(next, first.deadline);
            scanning = false;
            Thread.interrupted();
            // A task may have parked, and so used up the permit of a timer that was set meanwhile.
            if (!ran && !closed) {
                parkUntil(wakeAt);
            }
        }
    }

    /**
     * Moves the timers whose time in the line is over to the heap. Returns when the next timer will leave the line, or
     * {@code otherwise} if the line is empty.
     */
    private long advance(DelayLine line, long now, long otherwise) {
        if (line.isEmpty()) {
            return otherwise;
        }
        for (DelayLine.Timer timer = line.poll(now); timer != null; timer = line.poll(now)) {
            timer.sequence = nextSequence++;
            dueSoon.add(timer);
        }
        return line.nextLeavesAt(otherwise);
    }

    private static long earlier(long one, long other) {
        return one - other <= 0 ? one : other;
    }

    /** Runs the timers that are due. Returns whether any timer was due. */
    private boolean runDue(long now) {
        boolean any = false;
        while (!closed && !dueSoon.isEmpty() && dueSoon.element().deadline - now <= 0) {
            any = true;
            Runnable task = dueSoon.remove().claim();
            try {
                if (task != null) {
                    task.run();
                }
            } catch (Throwable e) {
                LOG.error("A timer's task failed", e);
            }
        }
        if (any && dueSoon.isEmpty()) {
            dueSoon = newHeap(); // the array of a heap never shrinks
        }
        return any;
    }

    @Override
    public void parkUntil(long deadlineNanos) {
        LockSupport.parkNanos(deadlineNanos - System.nanoTime());
    }

    public boolean ownsCurrentThread() {
        return Thread.currentThread() == thread;
    }

    /** Drops all timers, and returns the timer thread, which ends soon. */
    public Thread close() {
        closed = true;
        LockSupport.unpark(thread);
        return thread;
    }
}
