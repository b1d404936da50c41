package io.actorboot.internal.node;

import io.actorboot.internal.inspect.StallMonitor;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.scheduler.SequencedScheduler;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.testing.Sequencer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadFactory;
import java.util.function.BooleanSupplier;

/** The engine in a test. The sequencer runs everything, including the closing, so the node has no thread of its own. */
final class SequencedEngine extends Engine {
    private final Sequencer sequencer;
    private final ThreadFactory threads;

    private final CompletableFuture<Boolean> closed;

    SequencedEngine(ThreadFactory threads, Sequencer sequencer) {
        super(new SequencedScheduler(sequencer, threads), sequencer);
        this.sequencer = sequencer;
        this.threads = threads;
        this.closed = sequencer.newFuture();
    }

    @Override
    void start(NodeRuntime runtime, NodeInspector inspector, StallMonitor stalls) {
        sequencer.begin(threads, stalls::check, stalls.intervalNanos());
    }

    @Override
    Optional<String> failure() {
        return Optional.empty();
    }

    @Override
    void pause(BooleanSupplier done, long nanos) {
        sequencer.await(done, nanos);
    }

    @Override
    void beginClosing(Runnable closing) {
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
    void awaitClosing() {
        if (!scheduler.ownsCurrentThread() && Thread.currentThread() != closer) {
            closed.join();
        }
    }

    @Override
    void stop() {}
}
