package io.actorboot.benchmarks;

import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Limits how many unacknowledged orders the sender of a flood may have. Without a window, Pekko would drop the messages
 * that its queue cannot hold.
 */
final class FloodWindow {

    private final int orders;
    private final CompletableFuture<Long> done;
    private int sent;
    private int acknowledged;
    private long sum;

    FloodWindow(int orders, CompletableFuture<Long> done) {
        this.orders = orders;
        this.done = done;
    }

    void sendWhatMayGo(Consumer<RemoteWorker.Order> send) {
        int until = Math.min(orders, acknowledged + RemoteBenchmarks.WINDOW * RemoteBenchmarks.BATCH);
        while (sent < until) {
            send.accept(RemoteWorker.Order.numbered(sent++));
        }
    }

    /** Returns true for the last batch. */
    boolean acknowledge(long sumOfBatch) {
        sum += sumOfBatch;
        acknowledged += RemoteBenchmarks.BATCH;
        return acknowledged == orders && done.complete(sum);
    }
}
