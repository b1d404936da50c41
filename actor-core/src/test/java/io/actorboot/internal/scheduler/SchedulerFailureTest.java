package io.actorboot.internal.scheduler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.actorboot.internal.timer.SystemTime;
import io.actorboot.testing.TestNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class SchedulerFailureTest {

    private final SystemTime time = new SystemTime(Thread.ofPlatform().factory(), user -> "worker-" + user);
    private final Semaphore done = new Semaphore(0);
    private final List<Scheduler> schedulers = new ArrayList<>();

    @AfterEach
    void close() {
        time.close();
        schedulers.forEach(Scheduler::stopTicking);
        schedulers.forEach(Scheduler::close);
    }

    private Scheduler ticking(ThreadFactory runners, Runnable check) {
        Scheduler scheduler = new Scheduler(runners);
        scheduler.startTicking(Thread.ofPlatform().factory(), check);
        schedulers.add(scheduler);
        return scheduler;
    }

    private Scheduler ticking() {
        return ticking(Thread.ofVirtual().factory(), () -> {});
    }

    private static Task resumable(Runnable turn) {
        return new Task() {
            @Override
            protected boolean run(Runner runner) {
                turn.run();
                return false;
            }

            @Override
            protected boolean isResumable() {
                return true;
            }
        };
    }

    /** Runs rounds, each after the timer thread has had its chance, unless the test holds that thread. */
    private void runRounds(Watchdog watchdog, int rounds) {
        for (int round = 0; round < rounds; round++) {
            watchdog.runRound();
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
        }
    }

    private void awaitVerdict(Watchdog watchdog, String text) {
        TestNode.eventually(() -> {
            runRounds(watchdog, 1);
            assertThat(watchdog.verdict().orElse("works")).contains(text);
        });
    }

    @Test
    void aTaskRunsThoughTheFirstRunnersCannotBeMadeOrStarted() throws InterruptedException {
        AtomicInteger threads = new AtomicInteger();
        Scheduler scheduler = ticking(
                work -> switch (threads.incrementAndGet()) {
                    case 1 -> throw new OutOfMemoryError("planned");
                    case 2 ->
                        new Thread(work) {
                            @Override
                            public void start() {
                                throw new OutOfMemoryError("planned");
                            }
                        };
                    default -> Thread.ofVirtual().unstarted(work);
                },
                () -> {});

        scheduler.execute(done::release);

        done.acquire();
        assertThat(scheduler.runners()).allMatch(runner -> runner.thread().isVirtual());
    }

    @Test
    void aRunnerThatCannotAppointASuccessorKeepsItsTask() throws InterruptedException {
        AtomicBoolean failing = new AtomicBoolean();
        CompletableFuture<Void> bothQueued = new CompletableFuture<>();
        Scheduler scheduler = ticking(
                work -> {
                    if (failing.getAndSet(true)) {
                        throw new OutOfMemoryError("planned");
                    }
                    return Thread.ofVirtual().unstarted(() -> {
                        bothQueued.join();
                        work.run();
                    });
                },
                () -> {});
        scheduler.execute(done::release);
        scheduler.execute(done::release);
        bothQueued.complete(null);

        done.acquire(2);
        assertThat(scheduler.queue.isEmpty()).isTrue();
    }

    @Test
    void theTickerOutlastsItsChecks() throws InterruptedException {
        Scheduler scheduler = ticking(Thread.ofVirtual().factory(), () -> {
            done.release();
            throw new OutOfMemoryError("planned");
        });
        done.acquire(2);

        int tick = scheduler.ticker.beginSlice();
        TestNode.eventually(() -> assertThat(scheduler.ticker.tick()).isNotEqualTo(tick));
    }

    @Test
    void aTurnThatRunsOutOfMemoryIsResumedAndAnyOtherErrorIsAFault() throws InterruptedException {
        Scheduler scheduler = ticking();
        Watchdog watchdog = new Watchdog(time, scheduler, Thread.ofVirtual().factory());
        AtomicInteger turns = new AtomicInteger();
        scheduler.submit(
                resumable(() -> {
                    if (turns.incrementAndGet() < 3) {
                        throw new OutOfMemoryError("planned");
                    }
                    done.release();
                }),
                null);
        done.acquire();
        assertThat(watchdog.verdict()).isEmpty();

        scheduler.submit(
                resumable(() -> {
                    throw new NoClassDefFoundError("planned");
                }),
                null);
        awaitVerdict(watchdog, "a process could not be released after java.lang.NoClassDefFoundError: planned");
    }

    @Test
    void aStandbyRunnerThatTheJdkHasLostIsReplaced() throws InterruptedException {
        assumeTrue(Runtime.version().feature() >= 24);
        AtomicBoolean first = new AtomicBoolean(true);
        Scheduler scheduler = ticking(
                work -> first.getAndSet(false)
                        ? new LostThread()
                        : Thread.ofVirtual().unstarted(work),
                () -> {});
        LostRunners lostRunners = new LostRunners(scheduler);
        scheduler.execute(done::release);
        assertThat(lostRunners.check()).isEmpty();

        TestNode.eventually(() -> assertThat(lostRunners.check()).hasSize(1));
        assertThat(done.availablePermits()).isZero();
        lostRunners.check().forEach(lostRunners::discard);

        done.acquire();
    }

    @Test
    void runnersThatWaitForACarrierAreNotLost() throws InterruptedException {
        Scheduler scheduler = ticking();
        LostRunners lostRunners = new LostRunners(scheduler);
        AtomicBoolean over = new AtomicBoolean();
        int count = 4 * Runtime.getRuntime().availableProcessors();
        for (int n = 0; n < count; n++) {
            scheduler.execute(() -> {
                done.release();
                while (!over.get()) {
                    Thread.yield();
                }
            });
        }
        try {
            done.acquire(count);
            assertThat(Stream.generate(lostRunners::check).limit(200)).allMatch(List::isEmpty);
        } finally {
            over.set(true);
        }
    }

    @Test
    void aStuckTimerThreadIsNoticedAndSoIsItsRecovery() throws InterruptedException {
        Watchdog watchdog = new Watchdog(time, ticking(), Thread.ofVirtual().factory());
        CompletableFuture<Void> released = new CompletableFuture<>();
        time.scheduleOnTimerThread(0, () -> {
            done.release();
            released.join();
        });
        done.acquire();
        try {
            runRounds(watchdog, Watchdog.STUCK_ROUNDS - 1);
            assertThat(watchdog.verdict()).isEmpty();
            awaitVerdict(watchdog, "no timer has fired");
        } finally {
            released.complete(null);
        }
        awaitVerdict(watchdog, "works");
    }

    @Test
    void aSchedulerWhoseRunnersNeverRunIsNoticed() {
        Scheduler scheduler = ticking(work -> Thread.ofVirtual().unstarted(() -> {}), () -> {});

        awaitVerdict(new Watchdog(time, scheduler, Thread.ofVirtual().factory()), "no process has had a turn");
    }

    @Test
    void aJvmThatWakesNoSleepingThreadIsNoticed() {
        List<Thread> sleepers = new ArrayList<>();
        Watchdog watchdog = new Watchdog(time, ticking(), work -> {
            sleepers.add(Thread.ofVirtual().unstarted(() -> LockSupport.parkNanos(TimeUnit.MINUTES.toNanos(1))));
            return sleepers.getLast();
        });

        awaitVerdict(watchdog, "the JVM has not woken a sleeping virtual thread");
        sleepers.forEach(LockSupport::unpark);
    }

    @Test
    void theEndOfOneOfTheJdksThreadsIsNoticed() throws InterruptedException {
        Watchdog watchdog = new Watchdog(time, ticking(), Thread.ofVirtual().factory());
        String name = "a thread of the JDK";
        Thread thread = Thread.ofPlatform().name(name).start(done::acquireUninterruptibly);
        watchdog.watchThreads(Set.of(name));
        assertThat(watchdog.verdict()).isEmpty();

        done.release();
        thread.join();

        assertThat(watchdog.verdict()).contains("the JVM's thread " + name + " has ended");
    }

    /** Looks as a lost virtual thread does. */
    private static final class LostThread extends Thread {

        @Override
        public void start() {}

        @Override
        public State getState() {
            return State.RUNNABLE;
        }

        @Override
        public String toString() {
            return "VirtualThread[#1,lost]/runnable";
        }
    }
}
