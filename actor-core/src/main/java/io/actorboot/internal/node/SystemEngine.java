package io.actorboot.internal.node;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.inspect.StallMonitor;
import io.actorboot.internal.scheduler.Scheduler;
import io.actorboot.internal.support.Nanos;
import io.actorboot.internal.timer.SystemTime;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** The engine outside tests, with real threads and real time. */
final class SystemEngine extends Engine {
    private static final long CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private final NodeThreads threads;
    private final SystemTime timer;

    private final Thread ticker;

    SystemEngine(NodeThreads threads, SystemTime timer) {
        super(new Scheduler(threads.runners()), timer);
        this.threads = threads;
        this.timer = timer;
        this.ticker = scheduler.startTicking(threads.platform("ticker"));
    }

    @Override
    void start(StallMonitor monitor) {
        time.schedule(Math.min(monitor.intervalNanos(), CHECK_NANOS), () -> {
            start(monitor);
            monitor.check();
        });
    }

    @Override
    void pause(BooleanSupplier done, long nanos) {
        LockSupport.parkNanos(POLL_NANOS);
    }

    @Override
    void beginClosing(Runnable closing) {
        Thread thread = requireNonNull(threads.platform("shutdown").newThread(closing));
        closer = thread;
        thread.start();
    }

    @Override
    void awaitClosing() {
        Thread thread = requireNonNull(closer);
        if (scheduler.ownsCurrentThread() || timer.ownsCurrentThread() || Thread.currentThread() == thread) {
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
    void stop() {
        scheduler.stopTicking();
        NodeThreads.join(ticker, GRACE_NANOS);
        NodeThreads.join(timer.close(), GRACE_NANOS);
    }
}
