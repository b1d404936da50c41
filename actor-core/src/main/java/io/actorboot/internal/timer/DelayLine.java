package io.actorboot.internal.timer;

import io.actorboot.Cancellable;
import io.actorboot.internal.support.VarHandles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * A FIFO list of timers that have about the same delay. Every timer stays in the line for the line's delay, which is no
 * longer than the timer's own delay. Timers therefore leave in the order in which they were added, and adding or
 * cancelling a timer takes constant time.
 */
final class DelayLine {

    private final long delayNanos;

    // Guarded by this object's lock. The timer thread also reads "first" without the lock.
    private volatile @Nullable Timer first;
    private @Nullable Timer last;
    private long lastAddedAt = System.nanoTime();

    DelayLine(long delayNanos) {
        this.delayNanos = delayNanos;
    }

    /** Returns true if the timer is the first in the line. */
    synchronized boolean add(Timer timer, long ownDelayNanos) {
        // The clock is read under the lock, so that the line stays sorted. No two timers get the same time, so timers
        // with equal delays fire in order even if the clock is coarse.
        long now = lastAddedAt + Math.max(1, System.nanoTime() - lastAddedAt);
        lastAddedAt = now;
        timer.deadline = now + ownDelayNanos;
        timer.leavesAt = now + delayNanos;

        timer.before = last;
        Timer previous = last;
        last = timer;
        if (previous == null) {
            first = timer;
        } else {
            previous.after = timer;
        }
        return previous == null;
    }

    boolean isEmpty() {
        return first == null;
    }

    synchronized long nextLeavesAt(long otherwise) {
        Timer timer = first;
        return timer == null ? otherwise : timer.leavesAt;
    }

    /** Returns the first timer if its time in the line is over. */
    synchronized @Nullable Timer peek(long now) {
        Timer timer = first;
        return timer == null || timer.leavesAt - now > 0 ? null : timer;
    }

    synchronized void remove(Timer timer) {
        if (timer.before == null && first != timer) {
            return;
        }
        if (timer.before == null) {
            first = timer.after;
        } else {
            timer.before.after = timer.after;
        }
        if (timer.after == null) {
            last = timer.before;
        } else {
            timer.after.before = timer.before;
        }

        timer.before = null;
        timer.after = null;
    }

    /** One task that is to run later. */
    static final class Timer implements Cancellable, Runnable {

        private static final VarHandle TASK = VarHandles.field(MethodHandles.lookup(), "task", Runnable.class);

        long deadline;

        long leavesAt;

        /** Runs the task. It is null if the timer thread chooses a pool by the task's class. */
        final @Nullable Executor executor;

        private final DelayLine line;
        private @Nullable Timer before;
        private @Nullable Timer after;

        private volatile @Nullable Runnable task;

        Timer(DelayLine line, Runnable task, @Nullable Executor executor) {
            this.line = line;
            this.task = task;
            this.executor = executor;
        }

        /** Returns the task, or null if the timer has fired or has been cancelled. */
        @Nullable
        Runnable task() {
            return task;
        }

        /** Runs the task, unless the timer has been cancelled. Returns the task's failure, if it has one. */
        @Nullable
        Throwable fire() {
            Runnable claimed = claim();
            return claimed == null ? null : OutOfMemory.runWithRetries(claimed);
        }

        @Override
        public void run() {
            Throwable failure = fire();
            if (failure != null) {
                WorkerPool.logFailure(failure);
            }
        }

        /** Takes the task. Only the first caller gets it, so a timer either runs or is cancelled. */
        private @Nullable Runnable claim() {
            return (Runnable) TASK.getAndSet(this, null);
        }

        @Override
        public boolean cancel() {
            if (claim() == null) {
                return false;
            }
            line.remove(this);
            return true;
        }
    }
}
