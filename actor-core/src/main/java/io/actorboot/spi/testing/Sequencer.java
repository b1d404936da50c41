package io.actorboot.spi.testing;

import io.actorboot.spi.TimeSource;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadFactory;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Takes the place of a node's threads and clock, for a test. It runs one turn at a time, in an order of its own choice.
 * Safe on any thread.
 */
public interface Sequencer extends TimeSource {
    /**
     * Is called once, while the node starts.
     *
     * @param threads makes the threads for turns
     * @param check runs before the clock moves
     * @param checkNanos how far the clock may move at once while a turn waits
     */
    void begin(ThreadFactory threads, Runnable check, long checkNanos);

    /**
     * Queues a turn to run later. It may be called under a lock.
     *
     * @param owner the same object for all turns of one process
     * @param turn returns false if its thread may get a late interrupt, and so must run nothing else
     */
    void submit(Object owner, BooleanSupplier turn);

    /**
     * Lets other turns run until the condition holds, the time has passed or this thread is interrupted, and returns
     * whether it holds. The condition is tested on any thread.
     */
    boolean await(BooleanSupplier done, long timeoutNanos);

    /** Marks a point, outside every lock, at which other threads could get ahead of this thread. */
    void interleave();

    /** Returns a future that lets other turns run while it is waited for. */
    <T extends @Nullable Object> CompletableFuture<T> newFuture();

    @Override
    default void parkUntil(long deadlineNanos) {
        await(() -> false, deadlineNanos - nanoTime());
    }
}
