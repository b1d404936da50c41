package io.actorboot.test.internal;

import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A thread that waits to be resumed by the holder of the {@link ExecutionPermit}. It is either the thread of a turn, or
 * an external thread such as the test's thread.
 */
final class Waiter implements Step {
    final Thread thread = Thread.currentThread();
    final boolean isExternal;

    /** Whether all other steps that are ready run before this waiter is resumed. */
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

    /** Returns whether the wait is over for a reason other than its deadline. */
    boolean isReady() {
        // park() records an interrupt before it clears the flag, so one of the last two reads sees the interrupt.
        return done.getAsBoolean() || thread.isInterrupted() || sawInterrupt;
    }

    boolean isResumed() {
        return resumed;
    }

    /** Makes the wait fail. The waiting thread creates the error, so that the error has the test's stack trace. */
    void failWith(Supplier<AssertionError> error) {
        failure = error;
    }

    void resume() {
        resumed = true;
        LockSupport.unpark(thread);
    }

    /**
     * Parks for at most this long. An interrupt is recorded and cleared, because the thread would otherwise spin until
     * it is resumed.
     */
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
