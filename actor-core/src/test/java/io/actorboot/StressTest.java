package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("long")
class StressTest extends TestNode {

    @BeforeEach
    void allowForASlowMachine() {
        start(builder -> builder.callTimeout(Duration.ofSeconds(60)));
    }

    private static void onThreads(int count, IntConsumer work) {
        IntStream.range(0, count)
                .mapToObj(n -> inBackground(() -> {
                    work.accept(n);
                    return n;
                }))
                .toList()
                .forEach(TestNode::within);
    }

    record Numbered(int sender, int number) {}

    @Test
    void sixteenThreadsReachAPlainCounterExactlyAndInOrder() {
        class Counting implements Actor {
            final AtomicBoolean inside = new AtomicBoolean();
            final int[] next = new int[16];
            long total;

            @Override
            public void onMessage(ActorContext ctx, Object message) {
                Numbered numbered = (Numbered) message;
                if (inside.getAndSet(true) || numbered.number() != next[numbered.sender()]++) {
                    throw new AssertionError("overlap or disorder at " + numbered);
                }
                total++;
                inside.set(false);
            }

            @Override
            public Object onCall(ActorContext ctx, Object request) {
                return total;
            }
        }
        ActorRef counter = node.spawn(Counting::new);
        onThreads(16, sender -> {
            ActorRef view = counter.withPriority(MessagePriority.values()[sender % 3]);
            IntStream.range(0, 100_000).forEach(n -> view.send(new Numbered(sender, n)));
        });
        assertThat(counter.call("total", Long.class)).isEqualTo(1_600_000);
    }

    @Test
    void noWakeUpIsLostBetweenCallersThatComeAndGo() {
        List<Puppet> servers = Stream.generate(this::puppet).limit(3).toList();
        AtomicLong sum = new AtomicLong();
        onThreads(4, caller -> {
            Random random = new Random(caller);
            for (int n = 0; n < 10_000; n++) {
                Puppet first = servers.get(random.nextInt(2));
                sum.addAndGet(
                        random.nextBoolean()
                                ? first.ask(ctx -> servers.getLast().ref.call(1, Integer.class))
                                : within(first.ref.callAsync(1, Integer.class)));
            }
        });
        assertThat(sum).hasValue(40_000);
    }

    /** Each send comes a random moment after the previous handler, so some sends meet the end of the turn. */
    @Test
    void aMessageThatComesAsItsProcessGoesIdleIsHandled() {
        AtomicInteger handled = new AtomicInteger();
        ActorRef counter = node.spawn(() -> new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object message) {
                handled.incrementAndGet();
                spin(ThreadLocalRandom.current().nextInt(32));
            }
        });

        for (int sent = 1; sent <= 100_000; sent++) {
            counter.send("next");
            long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(20);
            for (int polls = 1; handled.get() < sent; polls++) {
                if (polls % 4_096 == 0) {
                    assertThat(deadline - System.nanoTime())
                            .as("time left for message %d", sent)
                            .isPositive();
                    LockSupport.parkNanos(1_000); // the runner may need this core
                }
            }
            spin(ThreadLocalRandom.current().nextInt(16));
        }
    }

    @Test
    void messagesFromActorsThatWakeTheSameProcessAreAllHandledAndCounted() throws Exception {
        int rounds = 30_000;
        CountDownLatch done = new CountDownLatch(3);
        ActorRef echo = node.spawn(() -> new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object message) {
                ((ActorRef) message).send("back");
            }
        });
        long before = node.stats().messages();

        for (int i = 0; i < 3; i++) {
            node.spawn(() -> new Actor() {
                        int left = rounds;

                        @Override
                        public void onMessage(ActorContext ctx, Object message) {
                            if (left-- == 0) {
                                done.countDown();
                                return;
                            }
                            echo.send(ctx.self());
                            // Now and then the runner stalls, so that the standby runner empties its slot.
                            spin(left % 64 == 0 ? ThreadLocalRandom.current().nextInt(8_000) : 0);
                        }
                    })
                    .send("go");
        }

        assertThat(done.await(30, TimeUnit.SECONDS)).isTrue();
        eventually(() -> assertThat(node.stats().messages() - before).isEqualTo(3 * (2 * rounds + 1)));
    }

    @Test
    void aCallbackThatBeginsAsItsProcessIsKilledIsInterrupted() {
        AtomicInteger uninterrupted = new AtomicInteger();
        AtomicInteger relayed = new AtomicInteger();
        ActorRef relay = node.spawn(() -> new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object message) {
                ((ActorRef) message).send("block");
                relayed.incrementAndGet();
            }
        });

        for (int round = 1; round <= 5_000 && uninterrupted.get() == 0; round++) {
            ActorRef victim = node.spawn(() -> new Actor() {
                @Override
                public void onMessage(ActorContext ctx, Object message) {
                    uninterrupted.incrementAndGet();
                    try {
                        new CountDownLatch(1).await();
                    } catch (InterruptedException killed) {
                        uninterrupted.decrementAndGet();
                    }
                }
            });
            relay.send(victim);
            for (int polls = 1; relayed.get() < round; polls++) {
                if (polls % 65_536 == 0) {
                    LockSupport.parkNanos(1_000); // the runner may need this core
                }
            }
            node.kill(victim);
            node.whenExited(victim).join();
        }

        assertThat(uninterrupted).hasValue(0);
    }

    private static void spin(int times) {
        for (int i = 0; i < times; i++) {
            Thread.onSpinWait();
        }
    }

    @Test
    void everyMessageIsHandledOrADeadLetterWhileProcessesDie() {
        AtomicLong handled = new AtomicLong();
        AtomicLong sent = new AtomicLong();
        AtomicBoolean over = new AtomicBoolean();
        LongAdder dead = new LongAdder();
        node.onDeadLetter(letter -> {
            deadLetters.poll();
            dead.add(letter.message() instanceof Puppet.Action ? 1 : 0);
        });
        Puppet.Action count = ctx -> handled.incrementAndGet();
        ActorRef target = node.ref("victim");
        onThreads(4, thread -> {
            if (thread > 0) {
                while (!over.get()) {
                    target.withPriority(MessagePriority.values()[thread - 1]).send(count);
                    sent.incrementAndGet();
                    Thread.yield();
                }
                return;
            }
            for (int n = 0; n < 2_000; n++) {
                ActorRef victim =
                        node.spawn(Puppet::new, SpawnOptions.named("victim").withMailboxCapacity(50));
                Thread.yield();
                if (n % 2 == 0) {
                    node.kill(victim);
                } else {
                    node.exit(victim, ExitStatus.NORMAL);
                }
                exitOf(victim);
            }
            over.set(true);
        });
        assertThat(handled.get() + dead.sum()).isEqualTo(sent.get());
    }

    @Test
    void linkingAndUnlinkingWhileTheTargetDiesGivesAtMostOneNotice() {
        Puppet watcher = puppet();
        watcher.run(ctx -> ctx.trapExits(true));
        Set<ActorRef> kept = ConcurrentHashMap.newKeySet();
        for (int round = 0; round < 100; round++) {
            watcher.run(ctx -> {
                for (int n = 0; n < 1_000; n++) {
                    ActorRef target = node.spawn(Puppet::new);
                    node.kill(target);
                    IntStream.range(0, n % 200).forEach(spin -> Thread.onSpinWait());
                    if (catchThrowable(() -> ctx.link(target)) == null) {
                        if (n % 2 == 0) {
                            ctx.unlink(target);
                        } else {
                            kept.add(target);
                        }
                    }
                }
            });
        }
        eventually(() -> assertThat(node.stats().watches()).isZero());
        List<Object> notices = watcher.seen();
        assertThat(notices.size()).isEqualTo(kept.size());
        assertThat(notices.stream()
                        .map(exit -> ((Exit) exit).source())
                        .collect(Collectors.toSet())
                        .equals(kept))
                .isTrue();
    }

    @Test
    void aKillsInterruptNeverReachesAnotherProcess() {
        AtomicInteger strays = new AtomicInteger();
        Puppet bystander = puppet();
        Puppet.Action check = ctx -> {
            IntStream.range(0, 50).forEach(spin -> Thread.onSpinWait());
            strays.addAndGet(Thread.currentThread().isInterrupted() ? 1 : 0);
        };
        onThreads(2, thread -> {
            for (int n = 0; n < 10_000; n++) {
                ActorRef victim = node.spawn(Puppet::new);
                AtomicBoolean running = new AtomicBoolean();
                victim.send((Puppet.Action) ctx -> {
                    bystander.ref.send(check);
                    running.set(true);
                });
                while (!running.get()) {
                    Thread.yield();
                }
                node.kill(victim);
            }
        });
        bystander.seen();
        assertThat(strays).hasValue(0);
    }

    @Test
    void ofTwoProcessesThatCallEachOtherAtOnceAtLeastOneLearnsOfIt() {
        Puppet a = puppet();
        Puppet b = puppet();
        for (int n = 0; n < 2_000; n++) {
            CyclicBarrier both = new CyclicBarrier(2);
            List<CompletableFuture<Throwable>> results = Stream.of(List.of(a, b), List.of(b, a))
                    .map(pair -> pair.getFirst().<Throwable>askAsync(ctx -> {
                        both.await();
                        return catchThrowable(pair.getLast()::seen);
                    }))
                    .toList();
            assertThat(results.stream().map(TestNode::within).filter(Objects::nonNull))
                    .isNotEmpty()
                    .allMatch(DeadlockException.class::isInstance);
        }
    }

    @Test
    void tenThousandHandlersBlockAtTheSameTimeAndTheirRunnersEndAfterwards() {
        CountDownLatch all = new CountDownLatch(10_000);
        Stream.generate(this::puppet)
                .limit(10_000)
                .map(puppet -> puppet.askAsync(ctx -> {
                    all.countDown();
                    all.await();
                    return true;
                }))
                .toList()
                .forEach(TestNode::within);
        eventually(() -> assertThat(threadsOf(node).size())
                .isLessThan(100 + Runtime.getRuntime().availableProcessors()));
    }

    @Test
    void handlersThatComputeOnEveryCarrierDoNotStopTheOthers() {
        assumeTrue(Runtime.version().feature() >= 24, "adding carriers needs JDK 24");
        List<Puppet> spinners = Stream.generate(this::puppet)
                .limit(Runtime.getRuntime().availableProcessors() + 1L)
                .toList();
        CountDownLatch spinning = new CountDownLatch(spinners.size());
        spinners.forEach(spinner -> spinner.ref.send((Puppet.Action) ctx -> {
            spinning.countDown();
            while (!Thread.currentThread().isInterrupted()) {
                Thread.onSpinWait();
            }
        }));
        eventually(() -> assertThat(spinning.getCount()).isZero());
        assertThat(puppet().ref.call("others run on", String.class)).isEqualTo("others run on");
        eventually(() -> assertThat(logged("Carriers are added")).hasSize(1));
    }

    private void keepEveryCoreBusy() {
        for (int n = 0; n < 2 * Runtime.getRuntime().availableProcessors(); n++) {
            Puppet.Action bounce = new Puppet.Action() {
                @Override
                public void run(ActorContext ctx) {
                    ctx.sender().send(this);
                }
            };
            ActorRef partner = puppet().ref;
            puppet().run(ctx -> partner.send(bounce));
        }
    }

    @Test
    void actorsThatNeverGoIdleStarveNoThreadHandlerOrTimer() throws Exception {
        keepEveryCoreBusy();
        Puppet puppet = puppet();
        for (int n = 0; n < 100; n++) {
            assertThat(Thread.startVirtualThread(() -> LockSupport.parkNanos(100_000))
                            .join(Duration.ofSeconds(30)))
                    .isTrue();
            puppet.run(ctx -> {
                Thread.sleep(1);
                ctx.sendAfter(Duration.ofMillis(1), ctx.self(), "tick");
            });
            assertThat(puppet.next()).isEqualTo("tick");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aMessageSentJustBeforeItsSenderBlocksIsStillHandled(boolean underLoad) {
        if (underLoad) {
            for (int n = 0; n < 200; n++) {
                puppet().ref.send(new Puppet.Action() {
                    @Override
                    public void run(ActorContext ctx) {
                        ctx.self().send(this);
                    }
                });
            }
        }
        Puppet sender = puppet();
        Puppet receiver = puppet();
        for (int n = 0; n < 50; n++) {
            assertThat(sender.<Object>ask(ctx -> {
                        receiver.ref.send("hi");
                        return receiver.next();
                    }))
                    .isEqualTo("hi");
        }
    }
}
