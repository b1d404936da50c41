package io.actorboot.test.internal;

import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A thread that waits for the baton: a turn's, or one from outside such as the test's. */
final class Waiter implements Step {
    final Thread thread = Thread.currentThread();
    final boolean isOutside;

    /** Whether it lets everything else that is ready go first. */
    final boolean isLast;

    final long deadline;

    private final Object owner;
    private final BooleanSupplier done;
    private volatile boolean sawInterrupt;
    private volatile boolean over;
    private volatile @Nullable Supplier<AssertionError> failure;

    Waiter(Object owner, boolean isOutside, boolean isLast, BooleanSupplier done, long deadline) {
        this.owner = owner;
        this.isOutside = isOutside;
        this.isLast = isLast;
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

    boolean isOver() {
        return over;
    }

    /** The error is made on the waiting thread, so that it has the test's stack. */
    void failWith(Supplier<AssertionError> error) {
        failure = error;
    }

    void resume() {
        over = true;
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

    void leave() {
        if (sawInterrupt) {
            thread.interrupt();
        }
        Supplier<AssertionError> error = failure;
        if (error != null) {
            throw error.get();
        }
    }
}
