package io.actorboot.test.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides what happens next. Steps arrive from any thread; all else is for the holder of the baton.
 *
 * <p>Without a lottery the order is: timers that are due, waits that are over, then turns as they came. Time moves
 * only when nothing is ready and a thread outside waits for something, and then straight to the next timer or deadline.
 */
final class Agenda {
    private static final int MAX_STEPS_AT_ONE_TIME = 1_000_000;

    private final VirtualClock clock;
    private final @Nullable Lottery lottery;
    private final boolean eager;
    private final Step fireTimer;
    private final Queue<Step> arrivals = new ConcurrentLinkedQueue<>();
    private final Deque<Step> turns = new ArrayDeque<>();
    private final List<Waiter> waiters = new ArrayList<>();
    private final AtomicInteger arrivingFromOutside = new AtomicInteger();
    private volatile Runnable look = () -> {};
    private volatile long lookNanos = VirtualClock.NEVER;
    private @Nullable Supplier<AssertionError> fault;
    private int stepsAtThisTime;
    private boolean looking;

    /** If it is eager, steps are also taken while no thread outside waits. */
    Agenda(VirtualClock clock, @Nullable Lottery lottery, boolean eager) {
        this.clock = clock;
        this.lottery = lottery;
        this.eager = eager;
        this.fireTimer = new Step.Chore(clock, clock::fireOne);
    }

    /** Once for each node. */
    synchronized void lookEvery(long nanos, Runnable stallMonitor) {
        Runnable others = look;
        lookNanos = Math.min(lookNanos, nanos);
        look = () -> {
            others.run();
            stallMonitor.run();
        };
    }

    void add(Step step) {
        if (step instanceof Waiter waiter && waiter.isOutside) {
            arrivingFromOutside.incrementAndGet();
        }
        arrivals.add(step);
    }

    /** Whether something has arrived that the baton must be taken up for. Any thread. */
    boolean isWanted() {
        return eager ? !arrivals.isEmpty() : arrivingFromOutside.get() > 0;
    }

    /** Has the next thread that waits outside throw this. */
    void fail(Supplier<AssertionError> error) {
        fault = error;
    }

    /** Returns null if there is nothing to do. */
    @Nullable
    Step next() {
        takeArrivals();
        Waiter outside = find(waiter -> waiter.isOutside);
        if (outside == null && (!eager || fault != null)) {
            return null;
        }
        if (++stepsAtThisTime > MAX_STEPS_AT_ONE_TIME) {
            fail(() -> new AssertionError("The actors have taken " + MAX_STEPS_AT_ONE_TIME
                    + " steps without coming to rest. Do they send each other messages for ever?"));
        }
        Step step = fault != null ? outside : choose();
        if (step instanceof Waiter waiter) {
            waiters.remove(waiter);
            if (waiter.isOutside) {
                stepsAtThisTime = 0;
                if (fault != null) {
                    waiter.failWith(fault);
                    fault = null;
                }
            }
        }
        return step == null && outside != null ? new Step.Chore(clock, this::moveTime) : step;
    }

    private void takeArrivals() {
        for (Step step = arrivals.poll(); step != null; step = arrivals.poll()) {
            if (step instanceof Waiter waiter) {
                waiters.add(waiter);
                arrivingFromOutside.addAndGet(waiter.isOutside ? -1 : 0);
            } else {
                turns.add(step);
            }
        }
        waiters.removeIf(Waiter::isOver);
    }

    private @Nullable Step choose() {
        long now = clock.nanos();
        Step step = lottery == null ? first() : draw(lottery);
        // A wait times out only if nothing else that happens at that instant ends it.
        step = step != null ? step : find(waiter -> !waiter.isOutside && now >= waiter.deadline);
        return step != null ? step : find(waiter -> now >= waiter.deadline || waiter.isReady());
    }

    private @Nullable Step first() {
        if (clock.hasDue()) {
            return fireTimer;
        }
        Step waiter = find(each -> !each.isLast && each.isReady());
        return waiter != null ? waiter : turns.poll();
    }

    private @Nullable Step draw(Lottery from) {
        List<Step> ready = new ArrayList<>(turns);
        waiters.stream().filter(waiter -> !waiter.isLast && waiter.isReady()).forEach(ready::add);
        if (clock.hasDue()) {
            ready.add(fireTimer);
        }
        if (ready.isEmpty()) {
            return null;
        }
        Step drawn = from.draw(ready);
        turns.removeIf(turn -> turn == drawn);
        return drawn;
    }

    private @Nullable Waiter find(Predicate<Waiter> test) {
        for (Waiter waiter : waiters) {
            if (test.test(waiter)) {
                return waiter;
            }
        }
        return null;
    }

    private void moveTime() {
        // Only a turn that waits can stall. One more look after the last of them clears the monitor's count.
        boolean inTurn = find(waiter -> !waiter.isOutside) != null;
        if (inTurn || looking) {
            look.run();
        }
        looking = inTurn;
        long span = clock.nextDue() - clock.nanos();
        for (Waiter waiter : waiters) {
            span = Math.min(span, waiter.deadline - clock.nanos());
        }
        clock.moveTo(clock.nanos() + Math.max(0, inTurn ? Math.min(span, lookNanos) : span));
        stepsAtThisTime = 0;
        if (inTurn) {
            look.run();
        }
    }
}
