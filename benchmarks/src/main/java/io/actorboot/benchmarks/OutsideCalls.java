package io.actorboot.benchmarks;

import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Blocking calls from one platform thread, for any runtime. Each call's number is also its reply. */
final class OutsideCalls {
    private OutsideCalls() {}

    static Measurement flatOut(int calls, IntUnaryOperator call) throws Exception {
        CompletableFuture<Long> sum = new CompletableFuture<>();
        Runnable all = () ->
                sum.complete(IntStream.range(0, calls).map(call).asLongStream().sum());
        return Measurement.timed(calls, all, sum, Measurement.sumBelow(calls));
    }

    /**
     * Calls at an even rate for one second. Each call is timed from when it was due, so a delay also counts for all
     * calls behind it.
     */
    static Measurement latency(int perSecond, int percentile, IntUnaryOperator call) {
        long[] nanos = new long[perSecond];
        long start = System.nanoTime();
        for (int i = 0; i < perSecond; i++) {
            long due = start + i * 1_000_000_000L / perSecond;
            while (System.nanoTime() - due < 0) {
                Thread.onSpinWait();
            }
            int reply = call.applyAsInt(i);
            nanos[i] = System.nanoTime() - due;
            if (reply != i) {
                throw new IllegalStateException("call " + i + " gave " + reply);
            }
        }
        Arrays.sort(nanos);
        return new Measurement(perSecond, nanos[(int) ((long) perSecond * percentile / 100)]);
    }
}
