package io.actorboot.benchmarks;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

/** Completes with the expected count when that many actors have reported. */
final class Countdown {

    final CompletableFuture<Long> done = new CompletableFuture<>();

    private final long size;
    private final AtomicLong reported = new AtomicLong();

    Countdown(long size) {
        this.size = size;
    }

    void report() {
        if (reported.incrementAndGet() == size) {
            done.complete(size);
        }
    }

    boolean hasBegun() {
        return reported.get() > 0;
    }
}
