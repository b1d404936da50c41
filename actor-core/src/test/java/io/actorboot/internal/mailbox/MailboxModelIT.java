package io.actorboot.internal.mailbox;

import io.actorboot.internal.support.DeliveryResult;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jetbrains.lincheck.Lincheck;
import org.jetbrains.lincheck.datastructures.BooleanGen;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("long")
public class MailboxModelIT {

    private static final int CAPACITY = 2;

    // Two models, because poll() first chooses an envelope and then frees its place: priority is exact at the first
    // of these moments, and the bound at the second.

    @Test
    void everyInterleavingServesTheLanesInStrictOrder() {
        checkAgainst(Lanes.class, LanesModel.class);
    }

    @Test
    void everyInterleavingKeepsTheBoundExactly() {
        checkAgainst(Bounded.class, BoundedModel.class);
    }

    private static void checkAgainst(Class<?> real, Class<?> model) {
        new ModelCheckingOptions()
                .iterations(10)
                .invocationsPerIteration(200)
                .threads(3)
                .actorsPerThread(2)
                .actorsBefore(1)
                .actorsAfter(3)
                .sequentialSpecification(model)
                .check(real);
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

    @Test
    void aThreadThatAwaitsAClaimSeesWhatTheOneClaimerHasPublished() {
        Lincheck.runConcurrentTest(500, () -> {
            Mailbox mailbox = new Mailbox(Mailbox.UNBOUNDED);
            mailbox.goIdle();
            AtomicInteger published = new AtomicInteger();
            boolean[] missed = new boolean[1];
            Runnable claimer = () -> {
                if (mailbox.beginClaim()) {
                    published.incrementAndGet();
                    mailbox.endClaim();
                }
            };

            together(claimer, claimer, () -> {
                boolean isClaimed = mailbox.isScheduled();
                mailbox.awaitClaim();
                missed[0] = isClaimed && published.get() == 0;
            });

            check(!missed[0] && published.get() == 1);
        });
    }

    @Test
    void aMailboxIsBusyBetweenTwoTurns() {
        Lincheck.runConcurrentTest(500, () -> {
            Mailbox mailbox = new Mailbox(Mailbox.UNBOUNDED);
            mailbox.offer(Lane.MAIN, new Envelope("left over", null, null));
            boolean[] busy = new boolean[1];

            together(() -> busy[0] = mailbox.isBusy(), () -> {
                mailbox.goIdle();
                mailbox.poll();
            });

            check(busy[0]);
        });
    }

    @Test
    void mailThatRacesWithAResumeIsNeverLeftBehind() {
        Lincheck.runConcurrentTest(1_500, () -> {
            Mailbox mailbox = new Mailbox(Mailbox.UNBOUNDED);
            mailbox.pause(envelope -> false);
            mailbox.goIdle();
            int[] handled = new int[1];

            together(
                    () -> sendAndRun(mailbox, Lane.MAIN, handled),
                    () -> sendAndRun(mailbox, Lane.URGENT, handled),
                    () -> {
                        mailbox.resume();
                        run(mailbox, handled);
                    });

            check(handled[0] == 2 && !mailbox.isScheduled());
        });
    }

    @Test
    void mailThatIsSentAfterAPauseIsNotTaken() {
        Lincheck.runConcurrentTest(500, () -> {
            Mailbox mailbox = new Mailbox(Mailbox.UNBOUNDED);
            Object[] taken = new Object[1];

            together(() -> taken[0] = take(mailbox), () -> {
                mailbox.pause(envelope -> false);
                mailbox.offer(Lane.MAIN, new Envelope("normal", null, null));
                mailbox.offer(Lane.SYSTEM, new Envelope("high", null, null));
            });

            check(taken[0] == null);
        });
    }

    private static void sendAndRun(Mailbox mailbox, Lane lane, int[] handled) {
        mailbox.offer(lane, new Envelope("mail", null, null));
        run(mailbox, handled);
    }

    private static void run(Mailbox mailbox, int[] handled) {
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
            Function<Lane, Runnable> sender = lane -> () -> balance.addAndGet(
                    mailbox.offer(lane, new Envelope("mail", null, null)) == DeliveryResult.ACCEPTED ? 1 : 0);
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

    @Test
    void anAppendThatRacesWithTheMovingOfTheEndsIsNotLost() {
        Lincheck.runConcurrentTest(500, () -> {
            Mailbox mailbox = new Mailbox(Mailbox.UNBOUNDED);
            together(mailbox::separateEnds, () -> mailbox.offer(Lane.MAIN, new Envelope("first", null, null)));
            mailbox.offer(Lane.MAIN, new Envelope("second", null, null));
            check(mailbox.size() == 2 && "first".equals(take(mailbox)) && "second".equals(take(mailbox)));
        });
    }

    private static Object take(Mailbox mailbox) {
        Envelope envelope = mailbox.poll();
        return envelope == null ? null : envelope.message();
    }

    @Test
    void aHigherMessageIsNeverOvertakenByItsSendersNextOne() {
        Lincheck.runConcurrentTest(500, () -> {
            Mailbox mailbox = new Mailbox(Mailbox.UNBOUNDED);
            Object[] first = new Object[1];
            together(() -> first[0] = take(mailbox), () -> {
                mailbox.offer(Lane.SYSTEM, new Envelope("high", null, null));
                mailbox.offer(Lane.MAIN, new Envelope("normal", null, null));
            });
            check(!"normal".equals(first[0]));
        });
    }

    @Param(name = "lane", gen = IntGen.class, conf = "0:3")
    @Param(name = "message", gen = IntGen.class, conf = "1:9")
    public static class Lanes {
        private final Mailbox mailbox = new Mailbox(Mailbox.UNBOUNDED);

        @Operation
        public DeliveryResult offer(int lane, int message) {
            return mailbox.offer(Lane.ALL.get(lane), new Envelope(message, null, null));
        }

        @Operation(nonParallelGroup = "consumer")
        public Object poll() {
            return take(mailbox);
        }
    }

    public static class LanesModel {
        private final List<Queue<Integer>> lanes =
                Stream.<Queue<Integer>>generate(ArrayDeque::new).limit(4).toList();

        public DeliveryResult offer(int lane, int message) {
            lanes.get(lane).add(message);
            return DeliveryResult.ACCEPTED;
        }

        public Object poll() {
            return lanes.stream()
                    .filter(lane -> !lane.isEmpty())
                    .findFirst()
                    .map(Queue::poll)
                    .orElse(null);
        }
    }

    @Param(name = "message", gen = IntGen.class, conf = "1:9")
    @Param(name = "busy", gen = BooleanGen.class)
    public static class Bounded {
        private final Mailbox mailbox = new Mailbox(CAPACITY);

        @Operation
        public DeliveryResult offer(int message) {
            return mailbox.offer(Lane.MAIN, new Envelope(message, null, null));
        }

        @Operation(nonParallelGroup = "consumer")
        public Object poll(boolean busy) {
            if (busy) {
                mailbox.separateEnds();
            }
            return take(mailbox);
        }
    }

    public static class BoundedModel {
        private final Queue<Integer> queue = new ArrayDeque<>();

        public DeliveryResult offer(int message) {
            return queue.size() < CAPACITY && queue.add(message) ? DeliveryResult.ACCEPTED : DeliveryResult.FULL;
        }

        public Object poll(boolean busy) {
            return queue.poll();
        }
    }
}
