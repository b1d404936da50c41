package io.actorboot.internal.node;

import io.actorboot.internal.inspect.StallMonitor;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.scheduler.Scheduler;
import io.actorboot.spi.TimeSource;
import io.actorboot.spi.inspect.NodeInspector;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The threads and the clock that a node runs on: the system's, or a test's. */
abstract sealed class Engine permits SystemEngine, SequencedEngine {

    // These are in the engine's time, because they wait for threads, whatever the node's clock says.
    static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(2);
    static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(2);

    final Scheduler scheduler;

    /** The time in which threads make progress, whatever the node's own clock says. */
    final TimeSource time;

    /** The thread that closes the node, once the closing has begun. */
    volatile @Nullable Thread closer;

    Engine(Scheduler scheduler, TimeSource time) {
        this.scheduler = scheduler;
        this.time = time;
    }

    abstract void start(NodeRuntime runtime, NodeInspector inspector, StallMonitor stalls);

    /** Returns what has stopped working in the engine, if anything has. It does not wait for any thread. */
    abstract Optional<String> failure();

    /** Waits for at most the given time, and not much longer than until the condition holds. It may return earlier. */
    abstract void pause(BooleanSupplier done, long nanos);

    /** Runs the closing of the node outside every process. It is called once. */
    abstract void beginClosing(Runnable closing);

    /** Waits for the closing, even if interrupted. It does not wait if the closing would wait for this thread. */
    abstract void awaitClosing();

    /** Ends the threads that are not runners. */
    abstract void stop();
}
