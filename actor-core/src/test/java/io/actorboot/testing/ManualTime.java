package io.actorboot.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Cancellable;
import io.actorboot.spi.TimeSource;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** Time that moves only when a test says so. */
public final class ManualTime implements TimeSource {

    private final TreeSet<Due> pending =
            new TreeSet<>(Comparator.comparingLong(Due::at).thenComparingLong(Due::order));
    private final AtomicLong orders = new AtomicLong();
    private volatile long now = Long.MAX_VALUE / 2;
    private volatile Instant origin = Instant.EPOCH;
    private volatile Runnable afterReading = () -> {};

    @Override
    public long nanoTime() {
        long reading = now;
        afterReading.run();
        return reading;
    }

    /** Lets a test hold a thread up between reading the time and using it. */
    public void afterEachReading(Runnable action) {
        afterReading = action;
    }

    @Override
    public Instant now() {
        return origin.plusNanos(now);
    }

    /** Sets the time of day, and leaves the timers as they are. */
    public void setClock(Instant time) {
        origin = time.minusNanos(now);
    }

    @Override
    public synchronized Cancellable schedule(long delayNanos, Runnable task) {
        Due due = new Due(now + delayNanos, orders.incrementAndGet(), task);
        pending.add(due);
        return () -> {
            synchronized (this) {
                return pending.remove(due);
            }
        };
    }

    @Override
    public void parkUntil(long deadlineNanos) {
        Thread thread = Thread.currentThread();
        Cancellable alarm;
        synchronized (this) {
            if (deadlineNanos - now <= 0) {
                return;
            }
            alarm = schedule(deadlineNanos - now, () -> LockSupport.unpark(thread));
        }
        LockSupport.park();
        alarm.cancel();
    }

    /** Jumps, as a frozen JVM does, and then runs what has come due. */
    public void advance(Duration by) {
        advanceWithoutTimers(by);
        for (Due due = takeDue(); due != null; due = takeDue()) {
            due.task().run();
        }
    }

    /** As when the timer thread is behind. */
    public synchronized void advanceWithoutTimers(Duration by) {
        now += by.toNanos();
    }

    private synchronized Due takeDue() {
        return pending.isEmpty() || pending.first().at() > now ? null : pending.pollFirst();
    }

    /** Waits until something is scheduled exactly this far ahead, and moves there. */
    public void awaitAndAdvance(Duration by) {
        awaitAndAdvance(by, 1);
    }

    public void awaitAndAdvance(Duration by, int timers) {
        TestNode.eventually(() -> assertThat(delays()).filteredOn(by::equals).hasSizeGreaterThanOrEqualTo(timers));
        advance(by);
    }

    public synchronized List<Duration> delays() {
        return pending.stream().map(due -> Duration.ofNanos(due.at() - now)).toList();
    }

    private record Due(long at, long order, Runnable task) {}
}
