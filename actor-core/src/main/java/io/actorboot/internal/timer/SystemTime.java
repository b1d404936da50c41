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
 * Real time, on one platform thread. That thread is no daemon, so it is what keeps the JVM alive for its node.
 *
 * <p>Most timers are time-outs that never fire. So a timer spends all but the last ninth of its delay in a
 * {@link DelayLine}, and only then moves to a heap that is the thread's own. Tasks run in the order of their deadlines.
 */
public final class SystemTime implements TimeSource {

    private static final Logger LOG = LoggerFactory.getLogger(SystemTime.class);

    /** A delay's line goes by its highest bit, and by this many after that. */
    private static final int BITS = 3;

    /** A delay has a line for each stripe of threads, since every asynchronous call sets a timer of one delay. */
    private final int stripes;

    private final AtomicReferenceArray<@Nullable DelayLine> places;

    /** Those that have been made. A line is here before it is in its place. */
    private final List<DelayLine> lines = new CopyOnWriteArrayList<>();

    private final Thread thread;

    /** When the thread will look at the lines again. While it is looking, any time is too late. */
    private volatile long wakeAt;

    private volatile boolean looking = true;
    private volatile boolean closed;

    // The thread's own. Those that were cancelled after they left their line stay until they are due.
    private PriorityQueue<DelayLine.Timer> soon = newHeap();
    private int moved;

    public SystemTime(ThreadFactory threads) {
        this(threads, Stripes.forThisMachine());
    }

    SystemTime(ThreadFactory threads, int stripes) {
        this.stripes = stripes;
        this.places = new AtomicReferenceArray<>((lineOf(Nanos.FOREVER) + 1) * stripes);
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
                : one.number - other.number);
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
        // Read after the add. The thread sets "looking" and then reads the lines, so one of the two sees the other.
        if (line.add(timer, delay) && (looking || timer.leavesAt - wakeAt < 0)) {
            LockSupport.unpark(thread);
        }
        return timer;
    }

    private DelayLine line(int number) {
        int place = number * stripes + ((int) Thread.currentThread().threadId() & (stripes - 1));
        DelayLine line = places.get(place);
        return line != null ? line : makeLine(number, place);
    }

    private synchronized DelayLine makeLine(int number, int place) {
        DelayLine line = places.get(place);
        if (line == null) {
            line = new DelayLine(delayOf(number));
            lines.add(line);
            places.set(place, line);
        }
        return line;
    }

    private void run() {
        while (!closed) {
            looking = true;
            long now = System.nanoTime();
            long next = now + Nanos.FOREVER;
            for (DelayLine line : lines) {
                next = earlier(next, advance(line, now, next));
            }
            boolean ran = runDue(now);
            DelayLine.Timer first = soon.peek();
            wakeAt = first == null ? next : earlier(next, first.deadline);
            looking = false;
            Thread.interrupted();
            // A task may have parked, and so used up the permit of a timer that was set meanwhile.
            if (!ran && !closed) {
                parkUntil(wakeAt);
            }
        }
    }

    /** Moves on the timers whose time in the line is over. Returns when that of the next is, or else the default. */
    private long advance(DelayLine line, long now, long otherwise) {
        if (line.isEmpty()) {
            return otherwise;
        }
        for (DelayLine.Timer timer = line.poll(now); timer != null; timer = line.poll(now)) {
            timer.number = moved++;
            soon.add(timer);
        }
        return line.nextLeavesAt(otherwise);
    }

    private static long earlier(long one, long other) {
        return one - other <= 0 ? one : other;
    }

    /** Returns whether any was due. */
    private boolean runDue(long now) {
        boolean any = false;
        while (!closed && !soon.isEmpty() && soon.element().deadline - now <= 0) {
            any = true;
            Runnable task = soon.remove().claim();
            try {
                if (task != null) {
                    task.run();
                }
            } catch (Throwable e) {
                LOG.error("A timer's task failed", e);
            }
        }
        if (any && soon.isEmpty()) {
            soon = newHeap(); // its array never shrinks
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

    /** Drops what is scheduled, and returns the thread, which ends soon. */
    public Thread close() {
        closed = true;
        LockSupport.unpark(thread);
        return thread;
    }
}
