package io.actorboot.test.internal;

import static java.util.Objects.requireNonNull;

import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/**
 * Lets only one thread of a simulation run at a time.
 *
 * <p>The thread that holds the permit, the <em>holder</em>, takes steps from the {@link StepScheduler} and runs them
 * one after another. An actor may wait in the middle of a turn, for example for the reply to a call. Its thread then
 * has to keep its stack, so the permit moves to a new thread, and moves back when the wait is over.
 *
 * <p>An <em>external</em> thread is a thread that is not in a step, such as the test's thread. While it waits, it also
 * checks in real time that the holder makes progress. An actor that blocks on a latch or a lock therefore fails the
 * test instead of hanging it.
 *
 * <ol>
 *   <li>The holder takes steps from the scheduler, and runs turns itself.
 *   <li>A turn that waits starts a new thread as the holder. The holder that finds that the wait is over hands the
 *       permit back to the waiting thread, and ends.
 *   <li>An external thread never holds the permit. It adds a {@link Waiter} to the scheduler, and starts a holder if
 *       there is none.
 *   <li>{@code running} names the holder while the holder runs a step's code. The thread that clears {@code running}
 *       decides who holds the permit next. Normally the holder clears it, but an external thread clears it when the
 *       holder is blocked on something outside the simulation.
 * </ol>
 */
final class ExecutionPermit {
    private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final StepScheduler scheduler;
    private final AtomicBoolean held = new AtomicBoolean();
    private final AtomicReference<@Nullable Thread> running = new AtomicReference<>();
    private final AtomicLong steps = new AtomicLong();
    private volatile ThreadFactory threads = Thread.ofVirtual().factory();
    private volatile @Nullable Step current;

    /**
     * How long a step may take in real time. The limit is long under a debugger, because a breakpoint in a handler
     * looks like a blocked thread.
     */
    private volatile Duration blockTimeout = isDebugged() ? Duration.ofDays(1) : Duration.ofSeconds(30);

    ExecutionPermit(StepScheduler scheduler) {
        this.scheduler = scheduler;
    }

    private static boolean isDebugged() {
        return ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .anyMatch(argument -> argument.startsWith("-agentlib:jdwp"));
    }

    void useThreads(ThreadFactory factory) {
        threads = factory;
    }

    void setBlockTimeout(Duration realTime) {
        blockTimeout = realTime;
    }

    /** Returns the step that the current thread is running, or null for an external thread. */
    @Nullable
    Step stepOfThisThread() {
        return running.get() == Thread.currentThread() ? current : null;
    }

    void submit(Step step) {
        scheduler.add(step);
        if (scheduler.hasWork() && held.compareAndSet(false, true)) {
            startHolder();
        }
    }

    void await(Waiter waiter) {
        if (waiter.isExternal) {
            submit(waiter);
            awaitAndDetectBlocking(waiter);
        } else {
            boolean holds = running.compareAndSet(waiter.thread, null); // (4)
            submit(waiter);
            if (holds) {
                startHolder(); // (2)
            }
            while (!waiter.isResumed()) {
                waiter.park(Long.MAX_VALUE);
            }
        }
        waiter.finishWait();
    }

    /**
     * Parks an external thread until it is resumed, and fails the test if the holder makes no progress. It counts ticks
     * instead of reading the clock, so that a pause of the whole JVM does not look like a blocked actor.
     */
    private void awaitAndDetectBlocking(Waiter waiter) {
        long seen = -1;
        long nanosWithoutProgress = 0;
        while (!waiter.isResumed()) {
            waiter.park(TICK_NANOS);
            Thread holder = running.get();
            long now = steps.get();
            nanosWithoutProgress = now == seen ? nanosWithoutProgress + TICK_NANOS : 0;
            seen = now;
            if (nanosWithoutProgress >= blockTimeout.toNanos()
                    && holder != null
                    && running.compareAndSet(holder, null)) { // (4)
                Throwable where = new Throwable("where it is blocked");
                where.setStackTrace(holder.getStackTrace());
                scheduler.fail(() -> blocked(where));
                startHolder();
            }
        }
    }

    private AssertionError blocked(Throwable where) {
        return new AssertionError(
                "An actor has not returned for " + blockTimeout.toMillis() + " ms of real time, and no other can run "
                        + "meanwhile. Only calls, spawns and the node's own futures let others run: a latch, a lock "
                        + "or a sleep does not. If it is merely slow, use setPatience.",
                where);
    }

    private void startHolder() {
        requireNonNull(threads.newThread(this::runSteps)).start();
    }

    private void runSteps() {
        while (true) {
            Step step = scheduler.next();
            steps.incrementAndGet();
            if (step == null) {
                // Release the permit before checking for work. A thread that submits a step after the check then starts
                // a holder itself.
                held.set(false);
                if (!scheduler.hasWork() || !held.compareAndSet(false, true)) {
                    return;
                }
            } else if (!runStep(step)) {
                return;
            }
        }
    }

    /** Runs a step or resumes a waiter. Returns whether the current thread still holds the permit. */
    private boolean runStep(Step step) {
        current = step;
        if (step instanceof Waiter waiter) {
            if (!waiter.isExternal) {
                running.set(waiter.thread); // (2)
            }
            waiter.resume();
            return waiter.isExternal;
        }
        running.set(Thread.currentThread());
        boolean reusable = false;
        Throwable failure = null;
        try {
            reusable = run(step);
        } catch (RuntimeException | Error e) {
            failure = e;
        }
        if (!running.compareAndSet(Thread.currentThread(), null)) { // (4)
            return false;
        }
        if (failure != null) {
            Throwable cause = failure;
            scheduler.fail(() -> new AssertionError("The node failed outside any actor: " + cause, cause));
        }
        if (!reusable) {
            startHolder();
        }
        return reusable;
    }

    private static boolean run(Step step) {
        if (step instanceof Step.ClockAction chore) {
            chore.code().run();
            return true;
        }
        boolean reusable = ((Step.Turn) step).code().getAsBoolean();
        MDC.clear(); // A runner normally leaves this to its next turn, but here each turn has its own runner.
        return reusable;
    }
}
