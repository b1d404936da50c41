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

/** The time and the threads of one simulated node, or of all in a test cluster. Safe on any thread. */
public final class SimulationSequencer implements Sequencer {
    /** What the runtime passes for no time-out at all. */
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

    /** Whatever a thread outside sets off is over before that thread goes on. */
    public static SimulationSequencer inOrder() {
        return new SimulationSequencer(null, 0, false);
    }

    /** The same, and what other threads set off does not wait until the test next turns to the node. */
    public static SimulationSequencer eager() {
        return new SimulationSequencer(null, 0, true);
    }

    /** A thread outside competes with the processes. */
    public static SimulationSequencer seeded(long seed) {
        return new SimulationSequencer(new SeededChooser(seed), seed, false);
    }

    /** Has code run once, before a thread outside first waits. */
    public void beforeFirstWait(Runnable code) {
        firstWaitAction.set(code);
    }

    public void setBlockTimeout(Duration realTime) {
        permit.setBlockTimeout(realTime);
    }

    public void setClock(Instant time) {
        clock.set(time);
    }

    /** Whether this thread runs a turn or a timer of the node. */
    public boolean isInStep() {
        return permit.stepOfThisThread() != null;
    }

    /** Runs everything that is ready. In a turn it does nothing. */
    public void runUntilIdle() {
        if (!isInStep()) {
            waitFor(true, () -> true, clock.nanos());
        }
    }

    /** Runs everything that is due within the time, and whatever that sets off. In a turn it is a sleep. */
    public void advance(Duration time) {
        waitFor(true, () -> false, deadlineAfter(time));
    }

    /** Like {@link #advance}, until the condition holds. It is tested on this thread, whenever the node is at rest. */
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
        // Timers may repeat for ever, so a test's endless wait would never find out that it is in vain.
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
