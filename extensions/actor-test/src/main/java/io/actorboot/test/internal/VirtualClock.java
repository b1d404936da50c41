package io.actorboot.test.internal;

import io.actorboot.Cancellable;
import java.time.Instant;
import java.util.Comparator;
import java.util.TreeSet;

/**
 * A clock that stands still until it is moved, and its timers. Thread-safe. The lock is never held while a timer's task
 * runs.
 */
final class VirtualClock {
    static final long NEVER = Long.MAX_VALUE;

    private final TreeSet<Timer> timers =
            new TreeSet<>(Comparator.comparingLong(Timer::due).thenComparingLong(Timer::number));
    private long scheduled;
    private volatile long nanos;
    private volatile Instant origin = Instant.parse("2030-01-01T00:00:00Z");

    long nanos() {
        return nanos;
    }

    Instant now() {
        return origin.plusNanos(nanos);
    }

    void set(Instant time) {
        origin = time.minusNanos(nanos);
    }

    void moveTo(long later) {
        nanos = later;
    }

    synchronized Cancellable schedule(long delayNanos, Runnable task) {
        Timer timer = new Timer(nanos + Math.max(0, delayNanos), scheduled++, task);
        timers.add(timer);
        return () -> cancel(timer);
    }

    private synchronized boolean cancel(Timer timer) {
        return timers.remove(timer);
    }

    synchronized long nextDue() {
        return timers.isEmpty() ? NEVER : timers.first().due();
    }

    boolean hasDue() {
        return nextDue() <= nanos;
    }

    void fireOne() {
        Timer timer;
        synchronized (this) {
            timer = hasDue() ? timers.pollFirst() : null;
        }
        if (timer != null) {
            timer.task().run();
        }
    }

    private record Timer(long due, long number, Runnable task) {}
}
