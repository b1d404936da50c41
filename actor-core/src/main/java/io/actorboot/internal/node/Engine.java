package io.actorboot.internal.node;

import io.actorboot.internal.inspect.StallMonitor;
import io.actorboot.internal.scheduler.Scheduler;
import io.actorboot.spi.TimeSource;
import java.util.function.BooleanSupplier;

/** The threads and the clock that a node runs on: the system's, or a test's. */
sealed interface Engine permits SystemEngine, SequencedEngine {
    Scheduler scheduler();

    /** The time in which threads make progress, whatever the node's own clock says. */
    TimeSource time();

    void start(StallMonitor monitor);

    /** Waits for at most so long, and not far past the moment when the condition holds. It may return earlier. */
    void pause(BooleanSupplier done, long nanos);

    /** Runs the closing of the node outside every process. Called once. */
    void beginClosing(Runnable closing);

    /** Waits for that, even if interrupted, unless it would wait for this thread. */
    void awaitClosing();

    /** Ends the threads that are not runners. */
    void stop();
}
