package io.actorboot.internal.mailbox;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jetbrains.lincheck.Lincheck;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.junit.jupiter.api.Test;

public class MailboxModelIT {

    private static final int CAPACITY = 2;

    @Test
    void everyInterleavingIsThatOfFourPlainBoundedQueues() {
        new ModelCheckingOptions()
                .iterations(12)
                .invocationsPerIteration(300)
                .threads(3)
                .actorsPerThread(3)
                .actorsBefore(1)
                .actorsAfter(4)
                .sequentialSpecification(Model.class)
                .check(Real.class);
    }

    @Test
    void mailIsNeverLeftInAnIdleMailboxAndHasOneConsumer() {
        Lincheck.runConcurrentTest(1_500, () -> {
            Mailbox mailbox = new Mailbox(Mailbox.UNBOUNDED);
            mailbox.goIdle();
            int[] handled = new int[1];
            together(
                    () -> sendAndRun(mailbox, Lane.MAIN, handled),
                    () -> sendAndRun(mailbox, Lane.MAIN, handled),
                    () -> sendAndRun(mailbox, Lane.URGENT, handled));
            check(handled[0] == 3 && !mailbox.isScheduled());
        });
    }

    private static void sendAndRun(Mailbox mailbox, Lane lane, int[] handled) {
        mailbox.offer(lane, new Envelope("mail", null, null));
        if (mailbox.wake()) {
            do {
                while (mailbox.poll() != null) {
                    handled[0]++;
                }
            } while (!mailbox.goIdle());
        }
    }

    @Test
    void anEnvelopeThatRacesWithClosingIsEitherRefusedOrHandedOver() {
        Lincheck.runConcurrentTest(1_500, () -> {
            Mailbox mailbox = new Mailbox(Mailbox.UNBOUNDED);
            AtomicInteger balance = new AtomicInteger();
            Function<Lane, Runnable> sender = lane -> () ->
                    balance.addAndGet(mailbox.offer(lane, new Envelope("mail", null, null)) == Offer.QUEUED ? 1 : 0);
            together(
                    sender.apply(Lane.MAIN),
                    sender.apply(Lane.SYSTEM),
                    () -> mailbox.close((lane, mail) -> balance.decrementAndGet()));
            check(balance.get() == 0);
        });
    }

    /** Lincheck instruments what runs here, so it stays clear of the assertion library. */
    public static void check(boolean invariant) {
        if (!invariant) {
            throw new AssertionError("the invariant does not hold");
        }
    }

    public static void together(Runnable... tasks) {
        Thread[] threads = new Thread[tasks.length];
        for (int i = 0; i < tasks.length; i++) {
            threads[i] = new Thread(tasks[i]);
            threads[i].start();
        }
        for (Thread thread : threads) {
            join(thread);
        }
    }

    public static void join(Thread thread) {
        try {
            thread.join();
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    @Param(name = "lane", gen = IntGen.class, conf = "0:3")
    @Param(name = "message", gen = IntGen.class, conf = "1:9")
    public static class Real {
        private final Mailbox mailbox = new Mailbox(CAPACITY);

        @Operation
        public Offer send(int message) {
            return offer(Lane.MAIN.ordinal(), message);
        }

        @Operation
        public Offer offer(@Param(name = "lane") int lane, int message) {
            return mailbox.offer(Lane.ALL.get(lane), new Envelope(message, null, null));
        }

        @Operation(nonParallelGroup = "consumer")
        public Object poll() {
            Envelope envelope = mailbox.poll();
            return envelope == null ? null : envelope.message();
        }

        @Operation(nonParallelGroup = "consumer")
        public Object separateAndPoll() {
            mailbox.separateEnds();
            return poll();
        }
    }

    public static class Model {
        private final List<Queue<Integer>> lanes =
                Stream.<Queue<Integer>>generate(ArrayDeque::new).limit(4).toList();

        public Offer send(int message) {
            return offer(Lane.MAIN.ordinal(), message);
        }

        public Offer offer(int lane, int message) {
            return lanes.get(lane).size() < CAPACITY && lanes.get(lane).add(message) ? Offer.QUEUED : Offer.FULL;
        }

        public Object poll() {
            return lanes.stream()
                    .filter(lane -> !lane.isEmpty())
                    .findFirst()
                    .map(Queue::poll)
                    .orElse(null);
        }

        public Object separateAndPoll() {
            return poll();
        }
    }
}
