package io.actorboot.internal.timer;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Cancellable;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class SystemTimeTest {

    private static SystemTime start(int stripes) {
        return new SystemTime(Thread.ofPlatform().factory(), user -> "worker-" + user, stripes);
    }

    private static void close(SystemTime time) throws InterruptedException {
        for (Thread thread : time.close()) {
            thread.join();
        }
    }

    @Property(seed = "3", tries = 5_000)
    void aLinesDelayIsAtMostTheTimersAndAtLeastEightNinthsOfIt(
            @ForAll long bits, @ForAll @IntRange(min = 3, max = 63) int shift) {
        long delay = bits >>> shift;

        assertThat(SystemTime.delayOf(SystemTime.lineOf(delay))).isBetween(delay - delay / 9 - 1, delay);
    }

    @Test
    void underRacingThreadsEachTimerIsCancelledOrRunsOnceAndNeverEarly() throws InterruptedException {
        SystemTime time = start(2);
        int each = 50_000;
        AtomicIntegerArray outcomes = new AtomicIntegerArray(4 * each);
        CountDownLatch over = new CountDownLatch(4 * each);
        AtomicInteger early = new AtomicInteger();

        IntStream.range(0, 4)
                .forEach(thread -> Thread.ofPlatform().start(() -> {
                    Random random = new Random(thread);
                    Deque<Runnable> cancels = new ArrayDeque<>();
                    for (int n = thread * each; n < (thread + 1) * each; n++) {
                        int number = n;
                        Runnable note = () -> {
                            outcomes.incrementAndGet(number);
                            over.countDown();
                        };
                        long delay = random.nextLong(1L << random.nextInt(28));
                        long due = time.nanoTime() + delay;
                        Cancellable timer = time.schedule(delay, () -> {
                            early.addAndGet(time.nanoTime() - due < 0 ? 1 : 0);
                            note.run();
                        });
                        cancels.add(() -> Stream.of(1, 2)
                                .filter(attempt -> timer.cancel())
                                .forEach(won -> note.run()));
                        if (random.nextBoolean()) {
                            (random.nextBoolean() ? cancels.removeFirst() : cancels.removeLast()).run();
                        }
                    }
                }));

        over.await();
        close(time);
        assertThat(IntStream.range(0, 4 * each).map(outcomes::get).distinct()).containsExactly(1);
        assertThat(early).hasValue(0);
    }

    @Test
    void timersThatAreOverdueTogetherRunInTheOrderOfTheirDeadlines() throws InterruptedException {
        SystemTime time = start(1);
        CompletableFuture<Void> allSet = new CompletableFuture<>();
        BlockingQueue<Integer> order = new LinkedBlockingQueue<>();
        time.scheduleOnTimerThread(0, allSet::join);

        // The delays span many delay lines, and each delay occurs twice.
        IntStream.range(0, 2_000).forEach(n -> time.scheduleOnTimerThread(n / 2 * 1_000L, () -> order.add(n)));
        allSet.complete(null);

        for (int n = 0; n < 2_000; n++) {
            assertThat(order.take()).isEqualTo(n);
        }
        close(time);
    }

    @Test
    void timersOfDifferentStripesRunInTheOrderOfTheirDeadlines() throws InterruptedException {
        SystemTime time = start(8);
        CompletableFuture<Void> allSet = new CompletableFuture<>();
        BlockingQueue<Integer> order = new LinkedBlockingQueue<>();
        time.scheduleOnTimerThread(0, allSet::join);
        for (int n = 0; n < 100; n++) {
            int number = n;
            Thread.ofPlatform()
                    .start(() -> time.scheduleOnTimerThread(1_000, () -> order.add(number)))
                    .join();
        }
        allSet.complete(null);
        for (int n = 0; n < 100; n++) {
            assertThat(order.take()).isEqualTo(n);
        }
        close(time);
    }

    @Test
    void aSleepingThreadWakesForEachEarlierTimer() throws InterruptedException {
        SystemTime time = start(1);
        time.schedule(Long.MAX_VALUE, () -> {});
        Semaphore fired = new Semaphore(0);

        for (int n = 0; n < 5_000; n++) {
            time.schedule(n % 50 * 1_000L - 1_000, fired::release);
            assertThat(fired.tryAcquire(30, TimeUnit.SECONDS)).isTrue();
        }

        close(time);
    }
}
