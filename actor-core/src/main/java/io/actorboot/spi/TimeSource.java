package io.actorboot.spi;

import io.actorboot.Cancellable;
import java.time.Instant;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.random.RandomGenerator;

/** The source of all time on a node, so that a test can move the clock. Safe on any thread. */
public interface TimeSource {

    /** Returns nanoseconds since an arbitrary origin. They never go backwards. */
    long nanoTime();

    /** Returns the time of day. */
    Instant now();

    /**
     * Runs a task once, after a delay. The task runs on a thread of {@link #executorFor} its own class, so a slow task
     * delays only tasks that were written at the same place in the code. A task that throws {@link OutOfMemoryError} is
     * run again, so it must do no harm if it is repeated.
     */
    Cancellable schedule(long delayNanos, Runnable task);

    /**
     * Like {@link #schedule}, but all such tasks run on one thread, in the order of their deadlines. Every other timer
     * waits for the task, so it must not log, call the application's code, or take a lock that such code may hold.
     */
    default Cancellable scheduleOnTimerThread(long delayNanos, Runnable task) {
        return schedule(delayNanos, task);
    }

    /**
     * Returns an executor with platform threads that serve only one kind of task, so that neither other kinds nor busy
     * virtual threads delay them. A test's time source runs each task at once instead.
     */
    default Executor executorFor(Class<?> kind) {
        return Runnable::run;
    }

    /** Parks this thread until {@link #nanoTime()} reaches the deadline. Like any park, it may return earlier. */
    void parkUntil(long deadlineNanos);

    /** Returns the random generator for this thread, so that a test can repeat its numbers too. */
    default RandomGenerator random() {
        return ThreadLocalRandom.current();
    }
}
