package io.actorboot.benchmarks;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The keyed scenario, for any runtime. */
final class KeyedRun {

    private static final int CALLS_AT_ONCE = 1_000;

    private KeyedRun() {}

    /**
     * Calls each key, and then stops all.
     *
     * @param call calls a key with its number, which is also the reply
     * @param stopped what each key's actor reports to as it stops
     */
    static Measurement measure(
            int keys, boolean memory, IntFunction<CompletableFuture<?>> call, Runnable stopAll, Countdown stopped)
            throws Exception {
        long before = memory ? Measurement.usedHeap() : 0;
        CompletableFuture<Long> sum = new CompletableFuture<>();
        Measurement starts =
                Measurement.timed(keys, () -> sum.complete(callAll(keys, call)), sum, Measurement.sumBelow(keys));
        if (stopped.hasBegun()) {
            throw new IllegalStateException("an actor stopped before all had started");
        }
        long taken = memory ? Measurement.usedHeap() - before : 0;
        Measurement stops = Measurement.timed(keys, stopAll, stopped.done, keys);
        return new Measurement(keys, memory ? taken : starts.cost() + stops.cost());
    }

    private static long callAll(int keys, IntFunction<CompletableFuture<?>> call) {
        long sum = 0;
        for (int first = 0; first < keys; first += CALLS_AT_ONCE) {
            List<CompletableFuture<?>> replies = IntStream.range(first, Math.min(keys, first + CALLS_AT_ONCE))
                    .mapToObj(call)
                    .toList();
            sum += replies.stream()
                    .mapToLong(reply -> (Integer) requireNonNull(reply.join()))
                    .sum();
        }
        return sum;
    }
}
