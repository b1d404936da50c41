package io.actorboot.internal.timer;

import io.actorboot.Cancellable;
import io.actorboot.internal.support.VarHandles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Timers of about the same delay, in the order in which they were set. Each waits here for the line's own delay, which
 * is no longer than its own. So they leave in that order too, and adding or cancelling one costs the same however many
 * there are.
 */
final class DelayLine {

    private final long delayNanos;

    // Guarded by this. The timer thread looks at the first without the lock.
    private volatile @Nullable Timer first;
    private @Nullable Timer last;

    DelayLine(long delayNanos) {
        this.delayNanos = delayNanos;
    }

    /** Returns true if the timer is the first in the line. */
    synchronized boolean add(Timer timer, long ownDelayNanos) {
        // Read under the lock, so that the line is in order.
        long now = System.nanoTime();
        timer.deadline = now + ownDelayNanos;
        timer.leavesAt = now + delayNanos;
        timer.inLine = true;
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

    /** Takes the first timer if its time here is over. */
    synchronized @Nullable Timer poll(long now) {
        Timer timer = first;
        if (timer == null || timer.leavesAt - now > 0) {
            return null;
        }
        remove(timer);
        return timer;
    }

    synchronized void remove(Timer timer) {
        if (!timer.inLine) {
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
        timer.inLine = false;
        timer.before = null;
        timer.after = null;
    }

    /** One task that is to run later. */
    static final class Timer implements Cancellable {

        private static final VarHandle TASK = VarHandles.field(MethodHandles.lookup(), "task", Runnable.class);

        long deadline;

        long leavesAt;

        /** Its place among the timers that have left their lines. It may wrap. */
        int number;

        private final DelayLine line;
        private @Nullable Timer before;
        private @Nullable Timer after;
        private boolean inLine;

        @SuppressWarnings("unused") // through TASK
        private volatile @Nullable Runnable task;

        Timer(DelayLine line, Runnable task) {
            this.line = line;
            this.task = task;
        }

        /** Returns the task to the first of those who run or cancel it. */
        @Nullable
        Runnable claim() {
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
