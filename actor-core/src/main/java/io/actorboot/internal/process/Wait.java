package io.actorboot.internal.process;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.scheduler.Scheduler;
import io.actorboot.internal.support.Nanos;
import io.actorboot.internal.support.VarHandles;
import io.actorboot.spi.TimeSource;
import io.actorboot.spi.testing.Sequencer;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One thread's wait for one outcome, such as a reply or the start of a process. Any thread may give the outcome, and
 * only the first outcome counts.
 *
 * <p>A local reply often comes within microseconds, and parking a thread costs more than that. So the waiting thread
 * first spins, then yields if it is virtual, and only then parks. On a node that a test runs step by step, the
 * {@link Sequencer} does the waiting instead.
 *
 * <p>A wait also names the ref that must make progress before it can end. {@link Deadlocks} follows these refs, and an
 * inspection shows them.
 */
public final class Wait {

    private static final VarHandle OUTCOME = VarHandles.field(MethodHandles.lookup(), "outcome", Object.class);
    private static final VarHandle AWAITED = VarHandles.field(MethodHandles.lookup(), "awaited", Ref.class);
    private static final VarHandle REQUEST = VarHandles.field(MethodHandles.lookup(), "request", Object.class);
    private static final Object PENDING = new Object();
    private static final int MAX_CHAIN = 16;

    final Kind kind;

    final Ref firstAwaited;

    /** The ref that must make progress for this wait to end, or null if any thread might end it. */
    volatile @Nullable Ref awaited;

    /** The request of a call that went to the main lane, where a router may take it. It is null for any other wait. */
    @SuppressWarnings("unused") // through REQUEST
    private @Nullable Object request;

    private volatile @Nullable Object outcome;
    private volatile @Nullable Thread parked;
    private volatile boolean hasBlocked;

    public Wait(Ref target, Kind kind) {
        this.firstAwaited = target;
        this.kind = kind;
        // No other thread sees the wait before a mailbox or a volatile field publishes it, so no fence is needed.
        AWAITED.set(this, target);
        OUTCOME.set(this, PENDING);
    }

    /** Gives the outcome. Returns false if there is an outcome already. */
    public boolean complete(@Nullable Object result) {
        if (!OUTCOME.compareAndSet(this, PENDING, result)) {
            return false;
        }
        wakeUp();
        return true;
    }

    /** Makes the waiting thread look at its conditions again. */
    void wakeUp() {
        LockSupport.unpark(parked);
    }

    /** Returns whether the waiting thread has not yet given up its core, and still has no outcome. */
    boolean isSpinning() {
        return !hasBlocked && !isDone();
    }

    boolean isDone() {
        return outcome != PENDING;
    }

    /**
     * Returns the ref that must make progress for this wait to end. It is null if any thread might end the wait, or if
     * the wait has ended.
     */
    public @Nullable Ref awaited() {
        return isDone() ? null : awaited;
    }

    /** Returns whether the chain of waits from this one ends on this node, at a handler that waits for no process. */
    public boolean leadsToRunningHandler() {
        Wait wait = this;
        for (int steps = 0; steps < MAX_CHAIN; steps++) {
            Ref next = wait.awaited();
            LocalProcess process = next == null ? null : next.responsibleProcess();
            if (process == null) {
                return false;
            }
            wait = process.waitingOn;
            if (wait == null) {
                return process.currentEnvelope() != null;
            }
        }
        return false;
    }

    public @Nullable Object request() {
        return REQUEST.getAcquire(this);
    }

    void setRequest(@Nullable Object inMainLane) {
        REQUEST.setRelease(this, inMainLane);
    }

    /** Returns the ref to show as the target of this wait. */
    public Ref target() {
        return requireNonNullElse(awaited, firstAwaited);
    }

    @Nullable
    Object outcome() {
        return outcome;
    }

    /**
     * Blocks until there is an outcome. Returns false if the time passes, the thread is interrupted or {@code giveUp}
     * holds first.
     */
    public boolean await(NodeRuntime runtime, long timeoutNanos, BooleanSupplier giveUp) {
        return await(runtime, Runner.current(), timeoutNanos, giveUp);
    }

    @SuppressWarnings("ThreadPriorityCheck") // see Scheduler.YIELDS
    boolean await(NodeRuntime runtime, @Nullable Runner runner, long timeoutNanos, BooleanSupplier giveUp) {
        TimeSource time = runtime.time;
        if (time instanceof Sequencer sequencer) {
            hasBlocked = true;
            sequencer.await(() -> isDone() || giveUp.getAsBoolean(), timeoutNanos);
            return isDone();
        }
        if (runner != null) {
            runner.releaseSlot();
        }
        // Another node never answers within a spin, and the thread that reads its answer may need this core.
        boolean isLocal = firstAwaited.onThisNode();
        if (isDone() || (isLocal && runtime.scheduler.spinFor(runner).spinUntil(this::isDone))) {
            return true;
        }
        hasBlocked = true;
        // The yield of a platform thread is a system call, and on a busy machine also a context switch.
        int yields = isLocal && Thread.currentThread().isVirtual() ? Scheduler.YIELDS : 0;
        for (int i = 0; i < yields && !isDone(); i++) {
            Thread.yield();
        }
        if (isDone()) {
            return true;
        }
        long deadline = time.nanoTime() + timeoutNanos;
        // complete() writes the outcome and then reads this field, so either it unparks this thread or the loop sees
        // the outcome.
        parked = Thread.currentThread();
        while (!isDone() && !Thread.currentThread().isInterrupted() && !giveUp.getAsBoolean()) {
            if (timeoutNanos >= Nanos.FOREVER) {
                LockSupport.park(this);
            } else if (time.nanoTime() - deadline < 0) {
                time.parkUntil(deadline);
            } else {
                break;
            }
        }
        parked = null;
        return isDone();
    }

    /** What is waited for. Only a call can be failed to break a deadlock. */
    public enum Kind {
        CALL,
        START,
        EXIT
    }
}
