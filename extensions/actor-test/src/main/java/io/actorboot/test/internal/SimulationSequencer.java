package io.actorboot.test.internal;

import io.actorboot.Cancellable;
import io.actorboot.spi.testing.Sequencer;
import java.time.Duration;
import java.time.Instant;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Controls the time and the threads of one simulated node, or of all nodes of a test cluster. Thread-safe.
 *
 * <p>The runtime submits each turn here and waits through this class, instead of using real threads and timers. The
 * {@link StepScheduler} chooses the next step, the {@link ExecutionPermit} lets one thread run at a time, and the
 * {@link VirtualClock} holds the time and the timers. An <em>external</em> thread is a thread that is not in a step,
 * such as the test's thread.
 */
public final class SimulationSequencer implements Sequencer {
    /** The runtime passes a time-out of at least this value to mean that there is no time-out. */
    static final long FOREVER = Long.MAX_VALUE / 4;

    private static final Duration MAX_EXTERNAL_WAIT = Duration.ofHours(1);
    private static final Duration MAX_VIRTUAL_TIME = Duration.ofNanos(FOREVER);

    private final VirtualClock clock = new VirtualClock();
    private final boolean seeded;
    private final RandomGenerator random;
    private final StepScheduler scheduler;
    private final ExecutionPermit permit;
    private final AtomicReference<@Nullable Runnable> firstWaitAction = new AtomicReference<>();

    private SimulationSequencer(@Nullable SeededChooser chooser, long seed, boolean eager) {
        this.seeded = chooser != null;
        this.random = new Random(new SplittableRandom(~seed).nextLong());
        this.scheduler = new StepScheduler(clock, chooser, eager);
        this.permit = new ExecutionPermit(scheduler);
    }

    /**
     * Returns a sequencer with a fixed order. All work that an external thread causes is finished before that thread
     * continues.
     */
    public static SimulationSequencer inOrder() {
        return new SimulationSequencer(null, 0, false);
    }

    /**
     * Like {@link #inOrder}, but work that other threads submit runs at once, and does not wait until the test next
     * uses the node.
     */
    public static SimulationSequencer eager() {
        return new SimulationSequencer(null, 0, true);
    }

    /** Returns a sequencer with a random order, in which an external thread competes with the processes. */
    public static SimulationSequencer seeded(long seed) {
        return new SimulationSequencer(new SeededChooser(seed), seed, false);
    }

    /** Sets code to run once, just before an external thread waits for the first time. */
    public void beforeFirstWait(Runnable code) {
        firstWaitAction.set(code);
    }

    public void setBlockTimeout(Duration realTime) {
        permit.setBlockTimeout(realTime);
    }

    public void setClock(Instant time) {
        clock.set(time);
    }

    /** Returns whether the current thread is running a turn or a timer of the simulation. */
    public boolean isInStep() {
        return permit.stepOfThisThread() != null;
    }

    /** Runs all steps that are ready, without moving the time. Inside a step, the method does nothing. */
    public void runUntilIdle() {
        if (!isInStep()) {
            waitFor(true, () -> true, clock.nanos());
        }
    }

    /**
     * Advances the time, and runs all steps that become ready on the way. Inside a turn, the method acts as a sleep.
     */
    public void advance(Duration time) {
        waitFor(true, () -> false, deadlineAfter(time));
    }

    /**
     * Like {@link #advance}, but stops when the condition holds. The current thread tests the condition whenever the
     * node is idle. Returns whether the condition holds.
     */
    public boolean advanceUntil(BooleanSupplier condition, Duration limit) {
        long deadline = deadlineAfter(limit);
        runUntilIdle();
        while (!condition.getAsBoolean()) {
            long now = clock.nanos();
            if (now >= deadline || Thread.currentThread().isInterrupted()) {
                return false;
            }
            waitFor(true, () -> clock.nanos() > now, deadline);
        }
        return true;
    }

    private long deadlineAfter(Duration time) {
        if (time.isNegative() || time.compareTo(MAX_VIRTUAL_TIME.minusNanos(clock.nanos())) >= 0) {
            throw new IllegalArgumentException("cannot let " + time + " pass: time goes forward, for "
                    + MAX_VIRTUAL_TIME.toDays() / 365 + " years in all. Use setClock to jump to a date.");
        }
        return clock.nanos() + time.toNanos();
    }

    private void waitFor(boolean last, BooleanSupplier done, long deadline) {
        Step step = permit.stepOfThisThread();
        Runnable first = step == null ? firstWaitAction.getAndSet(null) : null;
        if (first != null) {
            first.run();
        }
        permit.await(
                step == null
                        ? new Waiter(this, true, last || !seeded, done, deadline)
                        : new Waiter(step.owner(), false, false, done, deadline));
    }

    @Override
    public void begin(ThreadFactory threads, Runnable stallCheck, long stallCheckNanos) {
        permit.useThreads(threads);
        scheduler.addStallCheck(stallCheckNanos, stallCheck);
    }

    @Override
    public void submit(Object owner, BooleanSupplier turn) {
        permit.submit(new Step.Turn(owner, turn));
    }

    @Override
    public boolean await(BooleanSupplier done, long timeoutNanos) {
        boolean endless = timeoutNanos >= FOREVER;
        // Timers may repeat for ever, so the test's wait needs a limit. Otherwise a wait for something that never
        // happens would never end.
        boolean capped = endless && !isInStep();
        long span = capped ? MAX_EXTERNAL_WAIT.toNanos() : timeoutNanos;
        waitFor(false, done, endless && !capped ? VirtualClock.NEVER : clock.nanos() + span);
        boolean holds = done.getAsBoolean();
        if (capped && !holds && !Thread.currentThread().isInterrupted()) {
            throw new AssertionError("The test has waited for an hour of virtual time, for what no actor has done. "
                    + "If it takes longer, advance the time first.");
        }
        return holds;
    }

    @Override
    public void interleave() {
        Step step = permit.stepOfThisThread();
        if (step == null || (seeded && !(step instanceof Step.ClockAction))) {
            waitFor(false, () -> true, clock.nanos());
        }
    }

    @Override
    public <T extends @Nullable Object> CompletableFuture<T> newFuture() {
        return new SteppedFuture<>(this);
    }

    @Override
    public long nanoTime() {
        return clock.nanos();
    }

    @Override
    public Instant now() {
        return clock.now();
    }

    @Override
    public Cancellable schedule(long delayNanos, Runnable task) {
        return clock.schedule(Math.min(delayNanos, FOREVER), task);
    }

    @Override
    public RandomGenerator random() {
        return random;
    }
}
