package io.actorboot.internal.scheduler;

import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;

/** Cuts time into slices, so that a runner need not read a clock. It stands still while no slice begins. */
final class Ticker {

    private final Executor afterSlice;
    private final AtomicBoolean armed = new AtomicBoolean();
    private final Runnable advance = this::advance;
    private volatile int tick;

    Ticker(Executor afterSlice) {
        this.afterSlice = afterSlice;
    }

    int tick() {
        return tick;
    }

    /** Returns the current tick, and makes sure that it will change. */
    int beginSlice() {
        int now = tick;
        if (!armed.get() && armed.compareAndSet(false, true)) {
            afterSlice.execute(advance);
        }
        return now;
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // one thread advances it
    private void advance() {
        // Disarmed first: a runner that still saw "armed" has read its tick before the change below.
        armed.set(false);
        tick++;
    }
}
