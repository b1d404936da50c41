package io.actorboot.benchmarks;

import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;

/** Callers that each wait for the reply to one call before they make the next. */
final class Callers {

    private Callers() {}

    /** Returns how many calls have been answered in the time. */
    static long during(int callers, long millis, IntConsumer call, int keys) throws Exception {
        long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
        return run(callers, () -> {
            if (System.nanoTime() - end >= 0) {
                return false;
            }
            call.accept(ThreadLocalRandom.current().nextInt(keys));
            return true;
        });
    }

    /** Calls each key once, and returns the calls a second. */
    static double eachKey(int callers, int keys, IntConsumer call) throws Exception {
        AtomicInteger next = new AtomicInteger();
        long start = System.nanoTime();
        run(callers, () -> {
            int key = next.getAndIncrement();
            if (key < keys) {
                call.accept(key);
            }
            return key < keys;
        });
        return perSecond(keys, start);
    }

    static double perSecond(long count, long startNanos) {
        return count * 1e9 / (double) (System.nanoTime() - startNanos);
    }

    static void check(long actual, long expected) {
        if (actual != expected) {
            throw new IllegalStateException("the scenario gave " + actual + " instead of " + expected);
        }
    }

    static void await(BooleanSupplier done) throws InterruptedException {
        long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(5);
        while (!done.getAsBoolean()) {
            if (System.nanoTime() - deadline > 0) {
                throw new IllegalStateException("the scenario has not finished within five minutes");
            }
            Thread.sleep(20);
        }
    }

    private static long run(int callers, BooleanSupplier call) throws Exception {
        Callable<Long> caller = () -> {
            long calls = 0;
            while (call.getAsBoolean()) {
                calls++;
            }
            return calls;
        };
        long total = 0;
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            for (Future<Long> calls : threads.invokeAll(Collections.nCopies(callers, caller))) {
                total += calls.get();
            }
        }
        return total;
    }
}
