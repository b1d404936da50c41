package io.actorboot.net.internal.tcp;

import io.netty.channel.SelectStrategy;
import io.netty.util.IntSupplier;
import io.netty.util.concurrent.FastThreadLocalThread;

/**
 * The thread of an event loop. After a small read, which is likely to be half of an exchange, it keeps looking for a
 * moment before it sleeps: waking a core costs more than a trip over loopback. It yields between looks, and each wait
 * that comes to nothing doubles the number that are left out, so a distant peer costs next to none.
 */
final class LoopThread extends FastThreadLocalThread {

    private static final long LINGER_NANOS = 100_000;
    private static final int MOST_SKIPPED = 256;
    private static final int SMALL = 4_096;

    private boolean isInExchange;
    private boolean isLingering;
    private long idleSince;
    private int skipped;
    private int toSkip;

    LoopThread(Runnable task, String name) {
        super(task, name);
        setDaemon(true);
    }

    static void hasRead(int bytes) {
        ((LoopThread) currentThread()).isInExchange = bytes < SMALL;
    }

    static void hasWritten(int bytes) {
        ((LoopThread) currentThread()).isInExchange &= bytes < SMALL;
    }

    /** As a {@link SelectStrategy}. */
    static int strategy(IntSupplier selectNow, boolean hasTasks) throws Exception {
        return ((LoopThread) currentThread()).look(selectNow, hasTasks);
    }

    @SuppressWarnings("ThreadPriorityCheck") // the thread that it waits for may need this core
    private int look(IntSupplier selectNow, boolean hasTasks) throws Exception {
        if (!hasTasks && !isLingering && !beginLingering()) {
            return SelectStrategy.SELECT;
        }
        if (!hasTasks) {
            Thread.yield();
        }
        int ready = selectNow.get();
        if (hasTasks || ready > 0) {
            skipped = isLingering ? skipped / 2 : skipped;
            isLingering = false;
            return ready;
        }
        if (System.nanoTime() - idleSince < LINGER_NANOS) {
            return SelectStrategy.CONTINUE;
        }
        isLingering = false;
        isInExchange = false;
        skipped = Math.min(2 * skipped + 1, MOST_SKIPPED);
        toSkip = skipped;
        return SelectStrategy.SELECT;
    }

    private boolean beginLingering() {
        if (isInExchange && toSkip > 0) {
            toSkip--;
            isInExchange = false;
        }
        isLingering = isInExchange;
        idleSince = System.nanoTime();
        return isLingering;
    }
}
