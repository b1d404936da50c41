package io.actorboot.internal.node;

import io.actorboot.internal.inspect.StallMonitor;
import io.actorboot.internal.scheduler.Scheduler;
import io.actorboot.spi.TimeSource;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The threads and the clock that a node runs on: the system's, or a test's. */
abstract sealed class Engine permits SystemEngine, SequencedEngine {

    final Scheduler scheduler;

    /** The time in which threads make progress, whatever the node's own clock says. */
    final TimeSource time;

    /** The thread that closes the node, once the closing has begun. */
    volatile @Nullable Thread closer;

    Engine(Scheduler scheduler, TimeSource time) {
        this.scheduler = scheduler;
        this.time = time;
    }

    abstract void start(StallMonitor monitor);

    /** Waits for at most so long, and not far past the moment when the condition holds. It may return earlier. */
    abstract void pause(BooleanSupplier done, long nanos);

    /** Runs the closing of the node outside every process. Called once. */
    abstract void beginClosing(Runnable closing);

    /** Waits for that, even if interrupted, unless it would wait for this thread. */
    abstract void awaitClosing();

    /** Ends the threads that are not runners. */
    abstract void stop();
}
