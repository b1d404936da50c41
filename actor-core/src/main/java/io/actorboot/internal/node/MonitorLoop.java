package io.actorboot.internal.node;

import io.actorboot.internal.inspect.HeapMonitor;
import io.actorboot.internal.inspect.StallMonitor;
import io.actorboot.internal.process.Exits;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.Startup;
import io.actorboot.internal.process.Termination;
import io.actorboot.internal.scheduler.LostRunners;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.timer.OutOfMemory;
import io.actorboot.spi.TimeSource;
import java.lang.invoke.MethodHandles;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * The work of the monitor thread, which looks for stalled callbacks, growing mailboxes and lost runners. It logs what
 * it finds, so it may wait for the application's appenders, and nothing else waits for it. No error ends it.
 */
final class MonitorLoop implements Runnable {

    private static final long INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    /** A producer can fill the heap within a few collections, so a heap that is growing is checked more often. */
    private static final long GROWING_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

    private final TimeSource time;
    private final NodeRuntime runtime;
    private final StallMonitor stalls;
    private final HeapMonitor heap;
    private final LostRunners lostRunners;
    private final ReferenceQueue<Object> wakeUps = new ReferenceQueue<>();
    private volatile boolean stopped;
    private long nextStallCheck;
    private long nextRunnerCheck;
    private long growingUntil;
    private boolean prepared;

    /** The time source is the engine's, because the checks go on whatever the node's own clock says. */
    MonitorLoop(TimeSource time, NodeRuntime runtime, StallMonitor stalls, HeapMonitor heap) {
        this.time = time;
        this.nextStallCheck = time.nanoTime() + Math.min(stalls.intervalNanos(), INTERVAL_NANOS);
        this.nextRunnerCheck = nextStallCheck;
        this.growingUntil = time.nanoTime();
        this.runtime = runtime;
        this.stalls = stalls;
        this.heap = heap;
        this.lostRunners = new LostRunners(runtime.scheduler);
    }

    @Override
    public void run() {
        while (!stopped) {
            try {
                awaitCollectionOrInterval();
                check();
                if (!prepared && !stopped) {
                    prepared = true;
                    prepareForLackOfMemory();
                }
            } catch (Throwable e) {
                OutOfMemory.pauseAfter(e);
            }
        }
    }

    /**
     * A class whose initializer runs out of memory can never be used, so those that a crash needs are initialized now.
     */
    private void prepareForLackOfMemory() throws IllegalAccessException {
        for (Class<?> type :
                List.of(Termination.class, Exits.class, Startup.class, Failure.class, DeliveryResult.class)) {
            MethodHandles.lookup().ensureInitialized(type);
        }
        var unused = new Throwable().getStackTrace();
        lostRunners.prepare();
    }

    /** Each time is set before its check, so that a check which keeps failing does not hold the others up. */
    private void check() {
        OutOfMemory.refillReserve();
        long now = time.nanoTime();
        if (now - nextRunnerCheck >= 0) {
            nextRunnerCheck = now + INTERVAL_NANOS;
            lostRunners.check().forEach(this::replace);
        }
        if (now - nextStallCheck >= 0) {
            nextStallCheck = now + Math.min(stalls.intervalNanos(), INTERVAL_NANOS);
            stalls.check();
            runtime.trace.refresh();
        }
        if (heap.check()) {
            growingUntil = now + INTERVAL_NANOS;
        }
    }

    private void awaitCollectionOrInterval() throws InterruptedException {
        // The next garbage collection clears this reference, and so puts it in the queue.
        Reference<Object> sentinel = new WeakReference<>(new Object(), wakeUps);
        try {
            long now = time.nanoTime();
            long nanos = growingUntil - now > 0 ? GROWING_INTERVAL_NANOS : nextStallCheck - now;
            var unused = wakeUps.remove(Math.max(0, TimeUnit.NANOSECONDS.toMillis(nanos)) + 1);
        } finally {
            Reference.reachabilityFence(sentinel);
        }
    }

    /** Releases the process of a lost runner, so that its supervisor can restart it. */
    private void replace(Runner lost) {
        LocalProcess process = LocalProcess.runningOn(lost);
        if (process != null) {
            Exits.kill(process, Exits.killed("the JVM lost its thread when memory ran out"), false);
            Termination.abandon(process);
            process.whenThreadReturns().complete(process); // none of its code will run again
        }
        lostRunners.discard(lost);
        runtime.log.error(
                "The JVM has lost a virtual thread that was waiting when memory ran out. {} Look for what has "
                        + "filled the heap.",
                process == null ? "The node goes on without it." : process + " ran on it, and is killed.");
    }

    void stop() {
        stopped = true;
        new WeakReference<>(null, wakeUps).enqueue();
    }
}
