package io.actorboot.internal.timer;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Cancellable;
import io.actorboot.testing.TestNode;
import java.lang.ref.Reference;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class TimerFailureTest {

    private final AtomicInteger namingFailures = new AtomicInteger();
    private final SystemTime time = new SystemTime(Thread.ofPlatform().factory(), user -> {
        if (namingFailures.getAndDecrement() > 0) {
            throw new OutOfMemoryError("planned");
        }
        return "worker-" + user;
    });
    private final Semaphore fired = new Semaphore(0);

    @AfterEach
    void close() throws InterruptedException {
        for (Thread thread : time.close()) {
            thread.join();
        }
    }

    private Cancellable schedule(boolean onTimerThread, Runnable task) {
        return onTimerThread ? time.scheduleOnTimerThread(0, task) : time.schedule(0, task);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aTaskThatRunsOutOfMemoryIsRepeated(boolean onTimerThread) throws InterruptedException {
        AtomicInteger runs = new AtomicInteger();
        schedule(onTimerThread, () -> {
            if (runs.incrementAndGet() < 3) {
                throw new OutOfMemoryError("planned");
            }
            fired.release();
        });

        fired.acquire();
        assertThat(runs).hasValue(3);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anErrorThatCannotBeLoggedEndsNoThread(boolean onTimerThread) throws InterruptedException {
        Runnable failing = () -> {
            fired.release();
            throw new StackOverflowError() {
                @Override
                public String getMessage() {
                    throw new StackOverflowError("planned");
                }
            };
        };
        for (int n = 0; n < 3; n++) {
            schedule(onTimerThread, failing);
            fired.acquire();
        }
        assertThat(fired.availablePermits()).isZero();
    }

    @Test
    void aTimerIsNotLostIfItsPoolCannotBeMadeAtFirst() throws InterruptedException {
        namingFailures.set(3);
        time.schedule(0, fired::release);

        fired.acquire();
        assertThat(namingFailures.get()).isNegative();
    }

    @Test
    void tasksThatBlockEveryWorkerOfTheirKindDelayNoOtherKindAndCanBeCancelled() throws InterruptedException {
        Semaphore held = new Semaphore(0);
        AtomicInteger begun = new AtomicInteger();
        Runnable blocking = () -> {
            begun.incrementAndGet();
            held.acquireUninterruptibly();
        };
        List<Cancellable> timers =
                Stream.generate(() -> time.schedule(0, blocking)).limit(300).toList();
        TestNode.eventually(() -> assertThat(begun).hasValue(256));

        time.schedule(0, fired::release);
        fired.acquire();

        assertThat(timers.stream().filter(Cancellable::cancel)).hasSize(44);
        held.release(300);
    }

    @Test
    void oldGarbageIsNotTakenForLiveObjects() {
        HeapUsage heap = new HeapUsage();
        System.gc();
        double limit =
                heap.measure() + (double) (32 << 20) / Runtime.getRuntime().maxMemory();
        AtomicReference<byte[]> held = new AtomicReference<>(new byte[64 << 20]);
        System.gc();
        TestNode.eventually(() -> {
            heap.measure();
            assertThat(heap.isLiveAbove(limit)).isTrue();
        });

        held.set(null);

        TestNode.eventually(() -> {
            heap.measure();
            assertThat(heap.isLiveAbove(limit)).isFalse();
        });
    }

    @Test
    void aFullCollectionThatWasNotAskedForIsBelieved() {
        HeapUsage heap = new HeapUsage();
        heap.measure();
        byte[] held = new byte[64 << 20];

        System.gc();
        heap.measure();

        assertThat(heap.live() * Runtime.getRuntime().maxMemory()).isGreaterThan(held.length);
        Reference.reachabilityFence(held);
    }

    @Test
    void aPoolThatCannotStartAnotherThreadDelaysNoOtherPool() throws InterruptedException {
        AtomicInteger refusedThreads = new AtomicInteger(-1);
        InheritableThreadLocal<Boolean> threadLimit = new InheritableThreadLocal<>() {
            @Override
            protected Boolean childValue(Boolean parent) {
                if (refusedThreads.get() >= 0) {
                    refusedThreads.incrementAndGet();
                    throw new OutOfMemoryError("unable to create native thread");
                }
                return parent;
            }
        };
        time.scheduleOnTimerThread(0, () -> threadLimit.set(true));
        Semaphore begun = new Semaphore(0);
        Semaphore held = new Semaphore(0);
        Runnable blocking = () -> {
            begun.release();
            held.acquireUninterruptibly();
        };
        Runnable other = fired::release;
        int moreThanAnyPoolHasWorkers = 300;
        time.schedule(0, blocking);
        begun.acquire();
        time.schedule(0, other);
        fired.acquire();

        refusedThreads.set(0);
        try {
            IntStream.range(0, moreThanAnyPoolHasWorkers).forEach(n -> time.schedule(0, blocking));
            TestNode.eventually(() -> assertThat(refusedThreads).hasPositiveValue());
            for (int n = 0; n < 5; n++) {
                time.schedule(0, other);
                fired.acquire();
            }
        } finally {
            refusedThreads.set(-1);
            held.release(moreThanAnyPoolHasWorkers + 1);
        }

        begun.acquire(moreThanAnyPoolHasWorkers);
        Reference.reachabilityFence(threadLimit); // a thread holds its thread locals weakly
    }
}
