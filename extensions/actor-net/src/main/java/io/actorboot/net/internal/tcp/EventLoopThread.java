package io.actorboot.net.internal.tcp;

import io.netty.channel.SelectStrategy;
import io.netty.util.IntSupplier;
import io.netty.util.concurrent.FastThreadLocalThread;

/**
 * An event loop thread that spins briefly before it blocks in the selector.
 *
 * <p>A small read is probably part of a request and response, so more input is likely to arrive soon. Waking a sleeping
 * core takes longer than a round trip over loopback. After a small read, the thread therefore polls the selector for a
 * moment, and yields between polls. Each spin that finds nothing doubles the number of spins that are skipped
 * afterwards, so a distant peer costs almost no CPU time.
 */
final class EventLoopThread extends FastThreadLocalThread {

    private static final long SPIN_NANOS = 100_000;
    private static final int MAX_SKIPPED_SPINS = 256;
    private static final int SMALL_TRANSFER_BYTES = 4_096;

    private boolean expectsInput;
    private boolean isSpinning;
    private long idleSince;
    private int spinBackoff;
    private int spinsToSkip;

    EventLoopThread(Runnable task, String name) {
        super(task, name);
        setDaemon(true);
    }

    static void recordRead(int bytes) {
        ((EventLoopThread) currentThread()).expectsInput = bytes < SMALL_TRANSFER_BYTES;
    }

    static void recordWrite(int bytes) {
        ((EventLoopThread) currentThread()).expectsInput &= bytes < SMALL_TRANSFER_BYTES;
    }

    /** Implements {@link SelectStrategy}. */
    static int selectStrategy(IntSupplier selectNow, boolean hasTasks) throws Exception {
        return ((EventLoopThread) currentThread()).chooseStrategy(selectNow, hasTasks);
    }

    @SuppressWarnings("ThreadPriorityCheck") // the thread that will send the input may need this core
    private int chooseStrategy(IntSupplier selectNow, boolean hasTasks) throws Exception {
        if (!hasTasks && !isSpinning && !beginSpinning()) {
            return SelectStrategy.SELECT;
        }
        if (!hasTasks) {
            Thread.yield();
        }
        int ready = selectNow.get();
        if (hasTasks || ready > 0) {
            spinBackoff = isSpinning ? spinBackoff / 2 : spinBackoff;
            isSpinning = false;
            return ready;
        }
        if (System.nanoTime() - idleSince < SPIN_NANOS) {
            return SelectStrategy.CONTINUE;
        }
        isSpinning = false;
        expectsInput = false;
        spinBackoff = Math.min(2 * spinBackoff + 1, MAX_SKIPPED_SPINS);
        spinsToSkip = spinBackoff;
        return SelectStrategy.SELECT;
    }

    private boolean beginSpinning() {
        if (expectsInput && spinsToSkip > 0) {
            spinsToSkip--;
            expectsInput = false;
        }
        isSpinning = expectsInput;
        idleSince = System.nanoTime();
        return isSpinning;
    }
}
