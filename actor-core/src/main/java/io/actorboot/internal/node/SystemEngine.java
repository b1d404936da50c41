package io.actorboot.internal.node;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.inspect.HeapMonitor;
import io.actorboot.internal.inspect.StallMonitor;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.scheduler.Scheduler;
import io.actorboot.internal.scheduler.Watchdog;
import io.actorboot.internal.support.Nanos;
import io.actorboot.internal.timer.SystemTime;
import io.actorboot.spi.inspect.NodeInspector;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The engine outside tests, with real threads and real time. */
final class SystemEngine extends Engine {

    private final NodeThreads threads;
    private final SystemTime timer;
    private final Watchdog watchdog;
    private final Thread ticker;
    private volatile @Nullable MonitorLoop monitorLoop;
    private volatile @Nullable Thread monitor;

    SystemEngine(NodeThreads threads) {
        this(threads, new SystemTime(threads.platform("timer"), user -> threads.nameOf("worker-" + user)));
    }

    private SystemEngine(NodeThreads threads, SystemTime timer) {
        super(new Scheduler(threads.runners()), timer);
        this.threads = threads;
        this.timer = timer;
        this.watchdog = new Watchdog(timer, scheduler, threads.virtual("probe"));
        this.ticker = scheduler.startTicking(threads.platform("ticker"), watchdog::check);
    }

    @Override
    void start(NodeRuntime runtime, NodeInspector inspector, StallMonitor stalls) {
        monitorLoop =
                new MonitorLoop(time, runtime, stalls, new HeapMonitor(runtime, inspector, runtime.heap::measure));
        Thread thread = requireNonNull(threads.daemon("monitor").newThread(monitorLoop));
        monitor = thread;
        thread.start();
    }

    @Override
    Optional<String> failure() {
        if (closer != null) {
            return Optional.empty();
        }
        return ticker.isAlive() ? watchdog.verdict() : Optional.of("the thread " + ticker.getName() + " has ended");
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
        Thread current = Thread.currentThread();
        if (scheduler.ownsCurrentThread() || timer.ownsCurrentThread() || current == thread || current == monitor) {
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
        requireNonNull(monitorLoop).stop();
        NodeThreads.join(ticker, GRACE_NANOS);
        List<Thread> others = new ArrayList<>(timer.close());
        others.add(requireNonNull(monitor));
        long deadline = time.nanoTime() + GRACE_NANOS;
        others.forEach(thread -> NodeThreads.join(thread, deadline - time.nanoTime()));
    }
}
