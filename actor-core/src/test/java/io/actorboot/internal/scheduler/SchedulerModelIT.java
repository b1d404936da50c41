package io.actorboot.internal.scheduler;

import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.mailbox.Mailbox;
import io.actorboot.internal.mailbox.MailboxModelIT;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import org.jetbrains.lincheck.Lincheck;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Explores interleavings of the real scheduler on platform threads. A lost wake-up shows as a deadlock. */
@Tag("long")
class SchedulerModelIT {

    private static final int INTERLEAVINGS = 400;

    private static void explore(int tasks, BiConsumer<Scheduler, Runnable> scenario) {
        Lincheck.runConcurrentTest(INTERLEAVINGS, () -> {
            Queue<Thread> threads = new ConcurrentLinkedQueue<>();
            Scheduler scheduler = new Scheduler(
                    work -> {
                        Thread thread = new Thread(work);
                        threads.add(thread);
                        return thread;
                    },
                    2);
            CountDownLatch done = new CountDownLatch(tasks);
            AtomicInteger runs = new AtomicInteger();
            scenario.accept(scheduler, () -> {
                runs.incrementAndGet();
                done.countDown();
            });
            block(done);
            scheduler.close();
            for (Thread thread = threads.poll(); thread != null; thread = threads.poll()) {
                MailboxModelIT.join(thread);
            }
            MailboxModelIT.check(runs.get() == tasks && scheduler.runners().isEmpty());
        });
    }

    private static void block(CountDownLatch latch) {
        try {
            latch.await();
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    @Test
    void aTaskThatComesWhileTheSpareGivesUpItsRoleRunsOnce() {
        explore(2, (scheduler, task) -> {
            CountDownLatch second = new CountDownLatch(1);
            scheduler.execute(() -> {
                block(second);
                task.run();
            });
            // From a thread of its own, so that one preemption is enough to put it at any point of the search.
            MailboxModelIT.together(() -> scheduler.execute(() -> {
                second.countDown();
                task.run();
            }));
        });
    }

    @Test
    void aTaskInTheSlotOfABlockedRunnerRunsOnce() {
        explore(
                2,
                (scheduler, task) -> scheduler.execute(() -> {
                    CountDownLatch next = new CountDownLatch(1);
                    scheduler.execute(() -> {
                        next.countDown();
                        task.run();
                    });
                    block(next);
                    task.run();
                }));
    }

    @Test
    void aPileInTheSlotOfABlockedRunnerRunsOnce() {
        explore(
                3,
                (scheduler, task) -> scheduler.execute(() -> {
                    CountDownLatch all = new CountDownLatch(3);
                    for (int n = 0; n < 3; n++) {
                        scheduler.submit(
                                SchedulerTest.newTask(runner -> {
                                    all.countDown();
                                    task.run();
                                }),
                                Runner.current());
                    }
                    block(all);
                }));
    }

    @Test
    void aRunnerThatStepsDownOrRetiresLosesNoTask() {
        explore(
                2,
                (scheduler, task) -> scheduler.execute(() -> {
                    scheduler.ticker.advance();
                    scheduler.execute(() -> {
                        Runner.current().retire();
                        scheduler.execute(task);
                        task.run();
                    });
                }));
    }

    @Test
    void aCandidateInTheSlotOfABlockedRunnerGetsEveryMessage() {
        explore(2, (scheduler, task) -> {
            CountDownLatch all = new CountDownLatch(2);
            Receiver receiver = new Receiver(scheduler, () -> {
                all.countDown();
                task.run();
            });
            scheduler.execute(() -> {
                receiver.send();
                receiver.send();
                block(all);
            });
        });
    }

    @Test
    void aTaskThatIsACandidateInTwoSlotsHasOneConsumer() {
        explore(3, (scheduler, task) -> {
            Receiver receiver = new Receiver(scheduler, task);
            scheduler.execute(receiver::send);
            scheduler.execute(receiver::send);
            MailboxModelIT.together(receiver::send);
        });
    }

    /**
     * The standby runner empties a slot only after two checks, which few interleavings of the whole scheduler reach.
     */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCandidateThatIsTakenWhileItsRunnerSendsAgainIsNeverLeftIdle(boolean turnEndsAtOnce) {
        Lincheck.runConcurrentTest(1_500, () -> {
            AtomicInteger handled = new AtomicInteger();
            Receiver receiver = new Receiver(null, handled::incrementAndGet);
            RunnerSlot slot = new RunnerSlot();
            receiver.append();
            slot.putCandidate(receiver);

            MailboxModelIT.together(() -> runToEnd(slot.take()), () -> {
                receiver.append();
                if (!receiver.mailbox.isScheduled() && !slot.holdsCandidate(receiver)) {
                    slot.putCandidate(receiver);
                }
                if (turnEndsAtOnce) {
                    runToEnd(slot.takeToRun(null));
                }
            });
            runToEnd(slot.takeToRun(null));

            MailboxModelIT.check(handled.get() == 2 && !receiver.mailbox.isScheduled());
        });
    }

    private static void runToEnd(Task task) {
        for (boolean again = task != null; again; ) {
            again = task.run(null);
        }
    }

    /** Uses its mailbox as a process does. */
    private static final class Receiver extends Task {
        final Mailbox mailbox = new Mailbox(Mailbox.UNBOUNDED);
        private final AtomicInteger consumers = new AtomicInteger();
        private final Scheduler scheduler;
        private final Runnable handler;

        Receiver(Scheduler scheduler, Runnable handler) {
            this.scheduler = scheduler;
            this.handler = handler;
            mailbox.goIdle();
        }

        /** The lock keeps the senders out of the back-off, in which the model checker would leave them. */
        synchronized void append() {
            mailbox.offer(Lane.MAIN, new Envelope("message", null, null));
        }

        void send() {
            append();
            if (!mailbox.isScheduled()) {
                scheduler.wake(this, Runner.current());
            }
        }

        @Override
        protected boolean claim() {
            return mailbox.wake();
        }

        @Override
        protected boolean run(Runner runner) {
            MailboxModelIT.check(consumers.incrementAndGet() == 1);
            while (mailbox.poll() != null) {
                handler.run();
            }
            consumers.decrementAndGet();
            return !mailbox.goIdle();
        }
    }
}
