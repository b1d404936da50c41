package io.actorboot.test.internal;

import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A thread that waits for the baton: a turn's, or one from outside such as the test's. */
final class Waiter implements Step {
    final Thread thread = Thread.currentThread();
    final boolean isExternal;

    /** Whether it lets everything else that is ready go first. */
    final boolean runsLast;

    final long deadline;

    private final Object owner;
    private final BooleanSupplier done;
    private volatile boolean sawInterrupt;
    private volatile boolean resumed;
    private volatile @Nullable Supplier<AssertionError> failure;

    Waiter(Object owner, boolean isExternal, boolean runsLast, BooleanSupplier done, long deadline) {
        this.owner = owner;
        this.isExternal = isExternal;
        this.runsLast = runsLast;
        this.done = done;
        this.deadline = deadline;
    }

    @Override
    public Object owner() {
        return owner;
    }

    /** Whether its wait is over for another reason than its deadline. */
    boolean isReady() {
        // park() notes an interrupt before it clears it, so one of these two reads sees it.
        return done.getAsBoolean() || thread.isInterrupted() || sawInterrupt;
    }

    boolean isResumed() {
        return resumed;
    }

    /** The error is made on the waiting thread, so that it has the test's stack. */
    void failWith(Supplier<AssertionError> error) {
        failure = error;
    }

    void resume() {
        resumed = true;
        LockSupport.unpark(thread);
    }

    /** Parks for at most so long. An interrupt is put aside, or the thread would spin until it is resumed. */
    void park(long nanos) {
        if (thread.isInterrupted()) {
            sawInterrupt = true;
            Thread.interrupted();
        }
        LockSupport.parkNanos(this, nanos);
    }

    void finishWait() {
        if (sawInterrupt) {
            thread.interrupt();
        }
        Supplier<AssertionError> error = failure;
        if (error != null) {
            throw error.get();
        }
    }
}
