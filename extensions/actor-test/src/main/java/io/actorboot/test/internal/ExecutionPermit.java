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
 * Lets one thread run at a time.
 *
 * <ol>
 *   <li>The thread that holds the baton takes steps from the agenda, and runs turns itself.
 *   <li>A turn that waits starts a new thread to hold the baton. The holder that finds its wait over hands the baton
 *       back, and ends.
 *   <li>A thread outside never holds it. It joins the agenda, and starts a holder if there is none.
 *   <li>The holder is "running" while it is in a step's code. Whoever clears that mark has the baton: normally the
 *       holder itself, but a thread outside takes it from one that is blocked on something real.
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

    /** A breakpoint in a handler looks like a blocked thread. */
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

    /** Returns the step that this thread is in, or null if it is outside. */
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

    /** Counts ticks rather than reading the clock, so that a pause of the whole JVM is not taken for a block. */
    private void awaitAndDetectBlocking(Waiter waiter) {
        long seen = -1;
        long nanosWithoutProgress = 0;
        while (!waiter.isResumed()) {
            waiter.park(TICK_NANOS);
            Thread holder = running.get();
            long now = steps.get();
            nanosWithoutProgress = now == seen ? nanosWithoutProgress + TICK_NANOS : 0;
            seen = now;
            if (nanosWithoutProgress >= blockTimeout.toNanos() && holder != null && running.compareAndSet(holder, null)) { // (4)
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
                // Let go first: whoever arrives after the look below takes the baton up itself.
                held.set(false);
                if (!scheduler.hasWork() || !held.compareAndSet(false, true)) {
                    return;
                }
            } else if (!runStep(step)) {
                return;
            }
        }
    }

    /** Returns whether this thread still holds the baton. */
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
        MDC.clear(); // a runner would leave that to its next turn, but each turn here has a runner of its own
        return reusable;
    }
}
