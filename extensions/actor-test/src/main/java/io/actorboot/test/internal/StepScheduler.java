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
 * Chooses the next step of a simulation. Any thread may add steps, but only the holder of the {@link ExecutionPermit}
 * takes them.
 *
 * <p>Without a {@link SeededChooser}, the order is fixed: first the timers that are due, then the waits that are over,
 * and then the turns in the order of their submission. With a chooser, the next step is any step that is ready.
 *
 * <p>Time moves only when no step is ready and an external thread is waiting. It then jumps to the next timer or
 * deadline.
 */
final class StepScheduler {
    private static final int MAX_STEPS_AT_ONE_TIME = 1_000_000;

    private final VirtualClock clock;
    private final @Nullable SeededChooser chooser;
    private final boolean eager;
    private final Step fireTimer;
    private final Queue<Step> submitted = new ConcurrentLinkedQueue<>();
    private final Deque<Step> turns = new ArrayDeque<>();
    private final List<Waiter> waiters = new ArrayList<>();
    private final AtomicInteger submittedExternalWaiters = new AtomicInteger();
    private volatile Runnable stallCheck = () -> {};
    private volatile long stallCheckNanos = VirtualClock.NEVER;
    private @Nullable Supplier<AssertionError> pendingFailure;
    private int stepsAtThisTime;
    private boolean wasInTurn;

    /** If {@code eager} is true, steps also run while no external thread is waiting. */
    StepScheduler(VirtualClock clock, @Nullable SeededChooser chooser, boolean eager) {
        this.clock = clock;
        this.chooser = chooser;
        this.eager = eager;
        this.fireTimer = new Step.ClockAction(clock, clock::fireOne);
    }

    /**
     * Adds the stall monitor of a node, which runs at least at this interval of virtual time while a turn is waiting.
     * Each node calls this method once.
     */
    synchronized void addStallCheck(long nanos, Runnable stallMonitor) {
        Runnable others = stallCheck;
        stallCheckNanos = Math.min(stallCheckNanos, nanos);
        stallCheck = () -> {
            others.run();
            stallMonitor.run();
        };
    }

    void add(Step step) {
        if (step instanceof Waiter waiter && waiter.isExternal) {
            submittedExternalWaiters.incrementAndGet();
        }
        submitted.add(step);
    }

    /**
     * Returns whether a step has been submitted for which a holder must be started. Any thread may call this method.
     */
    boolean hasWork() {
        return eager ? !submitted.isEmpty() : submittedExternalWaiters.get() > 0;
    }

    /** Makes the next external thread that waits throw this error. */
    void fail(Supplier<AssertionError> error) {
        pendingFailure = error;
    }

    /** Returns the next step, or null if there is nothing to do. */
    @Nullable
    Step next() {
        drainSubmitted();
        Waiter external = find(waiter -> waiter.isExternal);
        if (external == null && (!eager || pendingFailure != null)) {
            return null;
        }
        if (++stepsAtThisTime > MAX_STEPS_AT_ONE_TIME) {
            fail(() -> new AssertionError("The actors have taken " + MAX_STEPS_AT_ONE_TIME
                    + " steps without coming to rest. Do they send each other messages for ever?"));
        }
        Step step = pendingFailure != null ? external : choose();
        if (step instanceof Waiter waiter) {
            waiters.remove(waiter);
            if (waiter.isExternal) {
                stepsAtThisTime = 0;
                if (pendingFailure != null) {
                    waiter.failWith(pendingFailure);
                    pendingFailure = null;
                }
            }
        }
        return step == null && external != null ? new Step.ClockAction(clock, this::moveTime) : step;
    }

    private void drainSubmitted() {
        for (Step step = submitted.poll(); step != null; step = submitted.poll()) {
            if (step instanceof Waiter waiter) {
                waiters.add(waiter);
                submittedExternalWaiters.addAndGet(waiter.isExternal ? -1 : 0);
            } else {
                turns.add(step);
            }
        }
        waiters.removeIf(Waiter::isResumed);
    }

    private @Nullable Step choose() {
        long now = clock.nanos();
        Step step = chooser == null ? chooseInOrder() : chooseAtRandom(chooser);
        // A wait times out only if no other step at the same instant ends it.
        step = step != null ? step : find(waiter -> !waiter.isExternal && now >= waiter.deadline);
        return step != null ? step : find(waiter -> now >= waiter.deadline || waiter.isReady());
    }

    private @Nullable Step chooseInOrder() {
        if (clock.hasDue()) {
            return fireTimer;
        }
        Step waiter = find(each -> !each.runsLast && each.isReady());
        return waiter != null ? waiter : turns.poll();
    }

    private @Nullable Step chooseAtRandom(SeededChooser seededChooser) {
        List<Step> ready = new ArrayList<>(turns);
        waiters.stream().filter(waiter -> !waiter.runsLast && waiter.isReady()).forEach(ready::add);
        if (clock.hasDue()) {
            ready.add(fireTimer);
        }
        if (ready.isEmpty()) {
            return null;
        }
        Step chosen = seededChooser.choose(ready);
        turns.removeIf(turn -> turn == chosen);
        return chosen;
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
        // Only a waiting turn can stall. One more check after the last waiting turn has ended resets the stall
        // monitor's count.
        boolean inTurn = find(waiter -> !waiter.isExternal) != null;
        if (inTurn || wasInTurn) {
            stallCheck.run();
        }
        wasInTurn = inTurn;
        long span = clock.nextDue() - clock.nanos();
        for (Waiter waiter : waiters) {
            span = Math.min(span, waiter.deadline - clock.nanos());
        }
        clock.moveTo(clock.nanos() + Math.max(0, inTurn ? Math.min(span, stallCheckNanos) : span));
        stepsAtThisTime = 0;
        if (inTurn) {
            stallCheck.run();
        }
    }
}
