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

/** One thread's wait for one outcome, which any thread may give, once. */
public final class Wait {

    private static final VarHandle OUTCOME = VarHandles.field(MethodHandles.lookup(), "outcome", Object.class);
    private static final Object PENDING = new Object();

    final Kind kind;

    final Ref firstAwaited;

    /** Who must make progress for this wait to end. Null if anyone might end it. */
    volatile @Nullable Ref awaited;

    /** The request of a call that went to the main queue, where a router may take it. Null for any other wait. */
    volatile @Nullable Object request;

    private volatile @Nullable Object outcome = PENDING;
    private volatile @Nullable Thread parked;

    public Wait(Ref server, Kind kind) {
        this.firstAwaited = server;
        this.awaited = server;
        this.kind = kind;
    }

    /** Returns false if there is an outcome already. */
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

    boolean isDone() {
        return outcome != PENDING;
    }

    /** Returns who must make progress for this wait to end, or null if anyone might end it or it has ended. */
    public @Nullable Ref awaited() {
        return isDone() ? null : awaited;
    }

    public @Nullable Object request() {
        return request;
    }

    /** Returns whom to show as the target of this wait. */
    public Ref target() {
        return requireNonNullElse(awaited, firstAwaited);
    }

    @Nullable
    Object outcome() {
        return outcome;
    }

    /**
     * Returns false if the time passes, the thread is interrupted or the condition holds before there is an outcome.
     */
    @SuppressWarnings("ThreadPriorityCheck") // see Scheduler.YIELDS
    public boolean await(NodeRuntime runtime, long timeoutNanos, BooleanSupplier giveUp) {
        TimeSource time = runtime.time;
        if (time instanceof Sequencer sequencer) {
            sequencer.await(() -> isDone() || giveUp.getAsBoolean(), timeoutNanos);
            return isDone();
        }
        Runner runner = Runner.current();
        if (runner != null) {
            runner.releaseSlot();
        }
        // Another node never answers within a spin, and the thread that reads its answer may need this core.
        boolean isNear = firstAwaited.onThisNode();
        if (isDone() || (isNear && runtime.scheduler.spinFor(runner).spinUntil(this::isDone))) {
            return true;
        }
        // A platform thread's yield is a system call, and on a busy machine a switch of threads.
        int yields = isNear && Thread.currentThread().isVirtual() ? Scheduler.YIELDS : 0;
        for (int i = 0; i < yields && !isDone(); i++) {
            Thread.yield();
        }
        if (isDone()) {
            return true;
        }
        long deadline = time.nanoTime() + timeoutNanos;
        // Written before the outcome is read again, and complete() does the two in the other order.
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
