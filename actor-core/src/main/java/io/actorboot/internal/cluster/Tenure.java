package io.actorboot.internal.cluster;

import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/**
 * A right that lasts until a time which can be put off. Once it has been seen to be over, it stays so. Safe on any
 * thread.
 */
final class Tenure implements BooleanSupplier {

    private final LongSupplier clock;
    private volatile long until;
    private volatile boolean over;

    Tenure(LongSupplier clock, long until) {
        this.clock = clock;
        this.until = until;
    }

    /** Whether it holds now. */
    @Override
    public boolean getAsBoolean() {
        return !over && (nanosLeft() > 0 || holdsOnSecondLook());
    }

    private synchronized boolean holdsOnSecondLook() {
        if (nanosLeft() <= 0) {
            over = true;
        }
        return !over;
    }

    long nanosLeft() {
        return until - clock.getAsLong();
    }

    synchronized void extend(long time) {
        if (getAsBoolean() && time - until > 0) {
            until = time;
        }
    }

    void end() {
        over = true;
    }
}
