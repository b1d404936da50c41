package io.actorboot.internal.node;

import io.actorboot.internal.inspect.StallMonitor;
import io.actorboot.internal.scheduler.Scheduler;
import io.actorboot.internal.scheduler.SequencedScheduler;
import io.actorboot.spi.TimeSource;
import io.actorboot.spi.testing.Sequencer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadFactory;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A test's sequencer does everything, the closing included, so the node has no thread of its own. */
final class SequencedEngine implements Engine {
    private final Sequencer sequencer;
    private final ThreadFactory threads;
    private final Scheduler scheduler;
    private final CompletableFuture<Boolean> closed;
    private volatile @Nullable Thread closer;

    SequencedEngine(NodeThreads threads, Sequencer sequencer) {
        this.sequencer = sequencer;
        this.threads = threads.runners();
        this.scheduler = new SequencedScheduler(sequencer, this.threads);
        this.closed = sequencer.newFuture();
    }

    @Override
    public Scheduler scheduler() {
        return scheduler;
    }

    @Override
    public TimeSource time() {
        return sequencer;
    }

    @Override
    public void start(StallMonitor monitor) {
        sequencer.begin(threads, monitor::look, monitor.intervalNanos());
    }

    @Override
    public void pause(BooleanSupplier done, long nanos) {
        sequencer.await(done, nanos);
    }

    @Override
    public void beginClosing(Runnable closing) {
        sequencer.submit(this, () -> {
            closer = Thread.currentThread();
            try {
                closing.run();
            } finally {
                closed.complete(true);
            }
            return true;
        });
    }

    @Override
    public void awaitClosing() {
        if (!scheduler.ownsCurrentThread() && Thread.currentThread() != closer) {
            closed.join();
        }
    }

    @Override
    public void stop() {}
}
