package io.actorboot.internal.node;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.inspect.StallMonitor;
import io.actorboot.internal.scheduler.Scheduler;
import io.actorboot.internal.support.Nanos;
import io.actorboot.internal.timer.SystemTime;
import io.actorboot.spi.TimeSource;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Real threads and real time. */
final class SystemEngine implements Engine {
    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(2);
    private static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private final NodeThreads threads;
    private final SystemTime time;
    private final Scheduler scheduler;
    private final Thread ticker;
    private volatile @Nullable Thread closer;

    SystemEngine(NodeThreads threads) {
        this.threads = threads;
        this.time = new SystemTime(threads.platform("timer"));
        this.scheduler = new Scheduler(threads.runners());
        this.ticker = scheduler.startTicking(threads.platform("ticker"));
    }

    @Override
    public Scheduler scheduler() {
        return scheduler;
    }

    @Override
    public TimeSource time() {
        return time;
    }

    @Override
    public void start(StallMonitor monitor) {
        time.schedule(Math.min(monitor.intervalNanos(), LOOK_NANOS), () -> {
            start(monitor);
            monitor.look();
        });
    }

    @Override
    public void pause(BooleanSupplier done, long nanos) {
        LockSupport.parkNanos(POLL_NANOS);
    }

    @Override
    public void beginClosing(Runnable closing) {
        Thread thread = requireNonNull(threads.platform("shutdown").newThread(closing));
        closer = thread;
        thread.start();
    }

    @Override
    public void awaitClosing() {
        Thread thread = requireNonNull(closer);
        if (scheduler.ownsCurrentThread() || time.ownsCurrentThread() || Thread.currentThread() == thread) {
            return;
        }
        boolean interrupted = false;
        while (thread.isAlive()) {
            interrupted |= Thread.interrupted();
            NodeThreads.join(thread, Nanos.FOREVER);
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void stop() {
        scheduler.stopTicking();
        NodeThreads.join(ticker, GRACE_NANOS);
        NodeThreads.join(time.close(), GRACE_NANOS);
    }
}
