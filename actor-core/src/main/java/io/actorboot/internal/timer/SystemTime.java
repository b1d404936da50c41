package io.actorboot.internal.timer;

import static java.util.Objects.requireNonNull;

import io.actorboot.Cancellable;
import io.actorboot.spi.TimeSource;
import java.time.Instant;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Real time, on one platform thread. That thread is no daemon, so it is what keeps the JVM alive for its node. */
public final class SystemTime implements TimeSource {

    private static final Logger LOG = LoggerFactory.getLogger(SystemTime.class);

    private final ScheduledThreadPoolExecutor executor;
    private volatile @Nullable Thread thread;

    public SystemTime(ThreadFactory threads) {
        executor = new ScheduledThreadPoolExecutor(
                1,
                work -> {
                    Thread made = threads.newThread(work);
                    thread = made;
                    return made;
                },
                new ThreadPoolExecutor.DiscardPolicy());
        executor.setRemoveOnCancelPolicy(true);
        executor.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
        executor.prestartCoreThread();
    }

    @Override
    public long nanoTime() {
        return System.nanoTime();
    }

    @Override
    public Instant now() {
        return Instant.now();
    }

    @Override
    public Cancellable schedule(long delayNanos, Runnable task) {
        ScheduledFuture<?> future = executor.schedule(() -> runLogged(task), delayNanos, TimeUnit.NANOSECONDS);
        return () -> future.cancel(false);
    }

    private static void runLogged(Runnable task) {
        try {
            task.run();
        } catch (Throwable e) {
            LOG.error("A timer's task failed", e);
        }
    }

    @Override
    public void parkUntil(long deadlineNanos) {
        LockSupport.parkNanos(deadlineNanos - System.nanoTime());
    }

    public boolean ownsCurrentThread() {
        return Thread.currentThread() == thread;
    }

    /** Drops what is scheduled, and returns the thread, which ends soon. */
    public Thread close() {
        executor.shutdown();
        return requireNonNull(thread);
    }
}
