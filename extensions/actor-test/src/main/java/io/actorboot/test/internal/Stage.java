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
public final class Stage implements Sequencer {
    /** What the runtime passes for no time-out at all. */
    static final long FOREVER = Long.MAX_VALUE / 4;

    private static final Duration LONGEST_WAIT = Duration.ofHours(1);
    private static final Duration LONGEST_RUN = Duration.ofNanos(FOREVER);

    private final VirtualClock clock = new VirtualClock();
    private final boolean seeded;
    private final RandomGenerator random;
    private final Agenda agenda;
    private final Baton baton;
    private final AtomicReference<@Nullable Runnable> opening = new AtomicReference<>();

    private Stage(@Nullable Lottery lottery, long seed, boolean eager) {
        this.seeded = lottery != null;
        this.random = new Random(new SplittableRandom(~seed).nextLong());
        this.agenda = new Agenda(clock, lottery, eager);
        this.baton = new Baton(agenda);
    }

    /** Whatever a thread outside sets off is over before that thread goes on. */
    public static Stage inOrder() {
        return new Stage(null, 0, false);
    }

    /** The same, and what other threads set off does not wait until the test next turns to the node. */
    public static Stage eager() {
        return new Stage(null, 0, true);
    }

    /** A thread outside competes with the processes. */
    public static Stage seeded(long seed) {
        return new Stage(new Lottery(seed), seed, false);
    }

    /** Has code run once, before a thread outside first waits. */
    public void openWith(Runnable code) {
        opening.set(code);
    }

    public void setPatience(Duration realTime) {
        baton.setPatience(realTime);
    }

    public void setClock(Instant time) {
        clock.set(time);
    }

    /** Whether this thread runs a turn or a timer of the node. */
    public boolean isInside() {
        return baton.stepOfThisThread() != null;
    }

    /** Runs everything that is ready. In a turn it does nothing. */
    public void settle() {
        if (!isInside()) {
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
        settle();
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
        if (time.isNegative() || time.compareTo(LONGEST_RUN.minusNanos(clock.nanos())) >= 0) {
            throw new IllegalArgumentException("cannot let " + time + " pass: time goes forward, for "
                    + LONGEST_RUN.toDays() / 365 + " years in all. Use setClock to jump to a date.");
        }
        return clock.nanos() + time.toNanos();
    }

    private void waitFor(boolean last, BooleanSupplier done, long deadline) {
        Step step = baton.stepOfThisThread();
        Runnable first = step == null ? opening.getAndSet(null) : null;
        if (first != null) {
            first.run();
        }
        baton.await(
                step == null
                        ? new Waiter(this, true, last || !seeded, done, deadline)
                        : new Waiter(step.owner(), false, false, done, deadline));
    }

    @Override
    public void begin(ThreadFactory threads, Runnable look, long lookNanos) {
        baton.useThreads(threads);
        agenda.lookEvery(lookNanos, look);
    }

    @Override
    public void submit(Object owner, BooleanSupplier turn) {
        baton.submit(new Step.Turn(owner, turn));
    }

    @Override
    public boolean await(BooleanSupplier done, long timeoutNanos) {
        boolean endless = timeoutNanos >= FOREVER;
        // Timers may repeat for ever, so a test's endless wait would never find out that it is in vain.
        boolean cutShort = endless && !isInside();
        long span = cutShort ? LONGEST_WAIT.toNanos() : timeoutNanos;
        waitFor(false, done, endless && !cutShort ? VirtualClock.NEVER : clock.nanos() + span);
        boolean holds = done.getAsBoolean();
        if (cutShort && !holds && !Thread.currentThread().isInterrupted()) {
            throw new AssertionError("The test has waited for an hour of virtual time, for what no actor has done. "
                    + "If it takes longer, advance the time first.");
        }
        return holds;
    }

    @Override
    public void interleave() {
        Step step = baton.stepOfThisThread();
        if (step == null || (seeded && !(step instanceof Step.Chore))) {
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
