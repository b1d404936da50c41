package io.actorboot.internal.scheduler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class SchedulerTest {

    private final CompletableFuture<Void> othersMayRun = new CompletableFuture<>();
    private final AtomicInteger threads = new AtomicInteger();

    /** Until the test says otherwise, it has one runner, and no slice ends. */
    private Scheduler scheduler(int stripes) {
        return new Scheduler(
                work -> {
                    boolean first = threads.getAndIncrement() == 0;
                    return Thread.ofVirtual().unstarted(() -> {
                        if (!first) {
                            othersMayRun.join();
                        }
                        work.run();
                    });
                },
                stripes);
    }

    static Task newTask(Consumer<Runner> code) {
        return new Task() {
            @Override
            protected boolean run(Runner runner) {
                code.accept(runner);
                return false;
            }

            @Override
            protected boolean isNew() {
                return true;
            }
        };
    }

    @AfterEach
    void letTheRunnersGo() {
        othersMayRun.complete(null);
    }

    @Test
    void aTreeOfNewTasksIsNotAllAliveAtOnce() throws InterruptedException {
        Scheduler scheduler = scheduler(1);
        AtomicInteger waiting = new AtomicInteger();
        AtomicInteger most = new AtomicInteger();
        CountDownLatch leaves = new CountDownLatch(100_000);
        new Object() {
            void plant(int size, Runner parent) {
                most.accumulateAndGet(waiting.incrementAndGet(), Math::max);
                scheduler.submit(
                        newTask(runner -> {
                            waiting.decrementAndGet();
                            if (size == 1) {
                                leaves.countDown();
                            } else {
                                IntStream.range(0, 10).forEach(n -> plant(size / 10, runner));
                            }
                        }),
                        parent);
            }
        }.plant(100_000, null);
        leaves.await();
        assertThat(most.get()).isLessThan(10_000);
        scheduler.close();
    }

    @Test
    void aLifoBatchIsListedAndIsSharedWhenItsSliceEnds() throws InterruptedException {
        Scheduler scheduler = scheduler(1);
        CountDownLatch done = new CountDownLatch(5);
        List<Task> tasks = IntStream.range(0, 5)
                .mapToObj(n -> newTask(runner -> done.countDown()))
                .toList();
        List<Task> listed = new ArrayList<>();
        AtomicInteger queued = new AtomicInteger();

        scheduler.submit(
                newTask(runner -> {
                    tasks.forEach(task -> scheduler.submit(task, runner));
                    queued.set((int) scheduler.queue.stream().count());
                    scheduler.forEachTask(100, listed::add);
                    scheduler.ticker.advance();
                }),
                null);
        await().untilAsserted(() -> assertThat(scheduler.queue.stream()).containsExactlyInAnyOrderElementsOf(tasks));
        assertThat(queued).hasValue(1);
        assertThat(listed).containsAll(tasks);
        othersMayRun.complete(null);
        done.await();
        scheduler.close();
    }

    @Test
    void aLifoBatchIsSharedWhenTheOthersRunOutOfWork() {
        Scheduler scheduler = scheduler(1);
        List<Task> below =
                IntStream.range(0, 3).mapToObj(n -> newTask(runner -> {})).toList();
        CompletableFuture<List<Task>> queuedBesideTheTop = new CompletableFuture<>();
        scheduler.submit(
                newTask(runner -> {
                    scheduler.share(newTask(other -> {}));
                    below.forEach(task -> scheduler.submit(task, runner));
                    scheduler.submit(
                            newTask(top -> queuedBesideTheTop.complete(
                                    scheduler.queue.stream().toList())),
                            runner);
                    scheduler.queue.poll(); // as another runner would
                }),
                null);
        assertThat(queuedBesideTheTop.join()).containsExactlyInAnyOrderElementsOf(below);
        scheduler.close();
    }

    @Test
    void aBusyRunnerMakesWayForANewOne() throws InterruptedException {
        othersMayRun.complete(null);
        Scheduler scheduler = scheduler(1);
        Set<Thread> used = ConcurrentHashMap.newKeySet();
        CountDownLatch turns = new CountDownLatch(1_000);
        scheduler.submit(
                new Task() {
                    @Override
                    protected boolean run(Runner runner) {
                        used.add(runner.thread);
                        scheduler.ticker.advance();
                        turns.countDown();
                        return turns.getCount() > 0;
                    }
                },
                null);
        turns.await();
        assertThat(used).hasSizeGreaterThan(50);
        scheduler.close();
    }

    @Test
    void withManyStripesEachTaskRunsOnceThoughOthersNeverStop() throws InterruptedException {
        othersMayRun.complete(null);
        Scheduler scheduler = scheduler(32);
        Thread ticker = scheduler.startTicking(Thread.ofPlatform().factory(), () -> {});
        AtomicBoolean over = new AtomicBoolean();
        int each = 25_000;
        AtomicIntegerArray runs = new AtomicIntegerArray(4 * each);
        CountDownLatch done = new CountDownLatch(4 * each);
        IntStream.range(0, 100)
                .forEach(n -> scheduler.submit(
                        new Task() {
                            @Override
                            protected boolean run(Runner runner) {
                                return !over.get();
                            }
                        },
                        null));
        IntStream.range(0, 4)
                .forEach(thread -> Thread.ofPlatform()
                        .start(() -> IntStream.range(thread * each, (thread + 1) * each)
                                .forEach(n -> scheduler.execute(() -> {
                                    runs.incrementAndGet(n);
                                    done.countDown();
                                }))));
        try {
            done.await();
        } finally {
            over.set(true);
            scheduler.close();
            scheduler.stopTicking();
        }
        ticker.join();
        assertThat(IntStream.range(0, 4 * each).map(runs::get).distinct()).containsExactly(1);
    }
}
