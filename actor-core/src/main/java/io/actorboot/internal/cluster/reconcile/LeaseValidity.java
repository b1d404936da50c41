package io.actorboot.internal.cluster.reconcile;

import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/**
 * Says whether a lease is still valid. The lease is valid until a deadline, which can be extended. Once any thread has
 * seen the lease as expired, it stays expired. Safe on any thread.
 */
public final class LeaseValidity implements BooleanSupplier {

    private final LongSupplier clock;
    private volatile long deadline;
    private volatile boolean expired;

    public LeaseValidity(LongSupplier clock, long until) {
        this.clock = clock;
        this.deadline = until;
    }

    /** Whether the lease is valid now. */
    @Override
    public boolean getAsBoolean() {
        return !expired && (nanosLeft() > 0 || recheckUnderLock());
    }

    private synchronized boolean recheckUnderLock() {
        if (nanosLeft() <= 0) {
            expired = true;
        }
        return !expired;
    }

    public long nanosLeft() {
        return deadline - clock.getAsLong();
    }

    public synchronized void extend(long time) {
        if (getAsBoolean() && time - deadline > 0) {
            deadline = time;
        }
    }

    public void expire() {
        expired = true;
    }
}
