package io.actorboot.supervision;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.CallTimeoutException;
import io.actorboot.DeadLetter;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.keyed.KeySlot;
import io.actorboot.internal.process.Ref;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Many keys that start, fail or stop at the same time. */
class KeyedBurstTest extends KeyedTestBase {
    private static final Duration TICK = Duration.ofMillis(20);

    /** Starts a key, and holds it in its start. */
    private Gate holdStart(String key) {
        Gate gate = gate();
        onStart.put(key, ctx -> gate.pass());
        carts.forKey(key).send(key);
        gate.awaitArrival();
        return gate;
    }

    private void awaitWaiting(int keys) {
        eventually(() -> assertThat(node.inspect(carts)).containsEntry("waitingToStart", String.valueOf(keys)));
    }

    private void sendAndAwaitWaiting(String... keys) {
        for (int i = 0; i < keys.length; i++) {
            carts.forKey(keys[i]).send(keys[i]);
            awaitWaiting(i + 1);
        }
    }

    @Test
    void aStartWaitsForItsTurnAndItsTimeoutBeginsOnlyThen() {
        keyed(spec.withMaxConcurrentStarts(1));
        Gate first = holdStart("a");
        Gate second = gate();
        onStart.put("b", ctx -> second.pass());
        sendAndAwaitWaiting("b");
        assertThat(inspected(carts)).containsEntry("maxConcurrentStarts", "1");

        time.advance(Duration.ofSeconds(4));
        assertThat(journal).containsExactly("+a");
        first.open();
        second.awaitArrival();
        time.advance(Duration.ofSeconds(4));
        second.open();

        eventually(() -> assertThat(handled).containsExactlyInAnyOrder("a", "b"));
        assertThat(journal).containsExactly("+a", "+b");
    }

    @Test
    void aNegativeLimitIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> spec.withMaxConcurrentStarts(-1))
                .withMessageContaining("concurrent starts");
    }

    @Test
    void aCallDoesNotWaitForAWholeBurstOfMessages() {
        keyed(spec.withMaxConcurrentStarts(1));
        Gate gate = holdStart("a");
        sendAndAwaitWaiting("b", "c", "d", "e");
        CompletableFuture<String> call = carts.forKey("e").callAsync("hello", String.class);

        gate.open();

        assertThat(within(call)).isEqualTo("hello");
        eventually(() -> assertThat(journal).hasSize(5).endsWith("+c", "+d"));
    }

    @Test
    void aCallThatTimesOutSaysThatItsKeyIsWaitingToStart() {
        keyed(spec.withMaxConcurrentStarts(1));
        holdStart("a");
        var call = carts.forKey("b").withTimeout(Duration.ofSeconds(1)).callAsync("hello", String.class);
        awaitWaiting(1);

        time.advance(Duration.ofSeconds(1));

        assertThat(failureOf(call))
                .isInstanceOf(CallTimeoutException.class)
                .hasMessageContaining("has not started within 1 s, and it has not run");
    }

    @Test
    void aStartThatCallsAnotherKeyDoesNotWaitForItself() {
        keyed(spec.withMaxConcurrentStarts(1));
        Puppet between = puppet();
        onStart.put("a", ctx -> carts.forKey("b").call("hello", String.class));
        onStart.put("b", ctx -> between.ask(other -> carts.forKey("c").call("hello", String.class)));
        onStart.put(
                "c", ctx -> carts.forKey("d").callAsync("hello", String.class).join());

        use("a");

        assertThat(journal).containsExactly("+a", "+b", "+c", "+d");
    }

    @Test
    void aBlockedStartLendsItsPlaceWhenTheChainOfCallsCannotBeSeen() {
        keyed(spec.withMaxConcurrentStarts(1));
        Puppet busy = puppet();
        Gate gate = gate();
        busy.ref.send((Puppet.Action) ctx -> {
            gate.pass();
            carts.forKey("b").call("hello", String.class);
        });
        gate.awaitArrival();
        onStart.put("a", ctx -> busy.ref.call("hello", String.class));
        CompletableFuture<String> call = carts.forKey("a").callAsync("hello", String.class);
        eventually(() -> assertThat(info(busy.ref).mailboxSize()).isEqualTo(1));
        gate.open();

        time.awaitAndAdvance(TICK);

        assertThat(within(call)).isEqualTo("hello");
    }

    @Test
    void aStartThatWaitsForARunningHandlerKeepsItsPlace() {
        keyed(spec.withMaxConcurrentStarts(1));
        Puppet loader = puppet();
        Gate loading = gate();
        onStart.put(
                "a",
                ctx -> loader.ask(other -> {
                    loading.pass();
                    return "loaded";
                }));
        carts.forKey("a").send("a");
        loading.awaitArrival();
        CompletableFuture<String> call = puppet().ask(
                        ctx -> List.of(carts.forKey("b").callAsync("hello", String.class)))
                .getFirst();
        awaitWaiting(1);

        for (int tick = 0; tick < 10; tick++) {
            time.awaitAndAdvance(TICK);
        }

        assertThat(inspected(carts)).containsEntry("waitingToStart", "1");
        loading.open();
        assertThat(within(call)).isEqualTo("hello");
    }

    @Test
    void theLimitGrowsWhileNoStartFinishes() {
        keyed(spec);
        Gate gate = gate();
        for (int n = 0; n < 200; n++) {
            onStart.put("k" + n, ctx -> gate.pass());
            carts.forKey("k" + n).send(n);
        }
        awaitWaiting(136);
        eventually(() -> assertThat(journal).hasSize(64));

        time.advance(Duration.ofMillis(100));

        awaitWaiting(72);
        eventually(() -> assertThat(journal).hasSize(128));
    }

    @Test
    void aKeyThatWaitsToStartCanBeWatchedAndKilledAndKeepsItsMessages() {
        keyed(spec.withMaxConcurrentStarts(1));
        Gate gate = holdStart("a");
        sendAndAwaitWaiting("b");
        CompletableFuture<String> call = carts.forKey("b").callAsync("hello", String.class);
        CompletableFuture<ExitStatus> exit = node.whenExited(carts.forKey("b"));

        node.kill(carts.forKey("b"));

        assertThat(within(exit).kind()).isEqualTo(ExitStatus.Kind.KILLED);
        gate.open();
        assertThat(within(call)).isEqualTo("hello");
        assertThat(journal).containsExactly("+a", "+b");
        assertThat(deadLetters).isEmpty();
    }

    @Test
    void aKeyedActorThatStopsDoesNotStartTheKeysThatWait() {
        keyed(spec.withMaxConcurrentStarts(1));
        Gate gate = holdStart("a");
        sendAndAwaitWaiting("b", "c");
        CompletableFuture<ExitStatus> waiting = node.whenExited(carts.forKey("c"));
        CompletableFuture<ExitStatus> all = node.whenExited(carts);

        node.exit(carts, ExitStatus.SHUTDOWN);
        within(waiting);
        gate.open();
        within(all);

        assertThat(journal).containsExactly("+a", "-a");
        assertThat(deadLetters(DeadLetter.Reason.PROCESS_ENDED)).contains("b", "c");
    }

    @Test
    void aCallOfAProcessThatRacesWithTheCancellationOfItsKeysStartIsAnswered() {
        keyed(spec.withMaxConcurrentStarts(1));
        Puppet caller = puppet();
        for (int round = 0; round < 300; round++) {
            Gate gate = holdStart("held" + round);
            ActorRef key = carts.forKey("k" + round);
            key.send("first");
            KeySlot slot = (KeySlot) Ref.of(key).process().slot;
            CompletableFuture<String> answer = new CompletableFuture<>();

            caller.ref.send((Puppet.Action) ctx -> answer.complete(key.call("hello", String.class)));
            for (int spins = round * 10; spins > 0; spins--) {
                Thread.onSpinWait();
            }
            slot.cancelStart(ExitStatus.SHUTDOWN);
            gate.open();

            assertThat(within(answer)).isEqualTo("hello");
        }
        assertThat(deadLetters).isEmpty();
    }

    @Test
    void repeatedFailuresOfOneKindAreSummarized() {
        keyed(spec);
        IntStream.range(0, 500).forEach(n -> carts.forKey("k" + n).send(Puppet.crash("no database")));
        eventually(() -> assertThat(deadLetters).hasSize(500));
        carts.forKey("other").send((Puppet.Action) ctx -> {
            throw new ArithmeticException("another kind");
        });
        eventually(() -> assertThat(logged("another kind")).hasSize(1));
        assertThat(logged("no database")).hasSize(10);

        time.advance(Duration.ofSeconds(10));

        eventually(() -> assertThat(logged("490 more times within 10 s, a process of 'carts' crashed on"))
                .singleElement()
                .asString()
                .contains("IllegalStateException"));
        carts.forKey("later").send(Puppet.crash("no database"));
        eventually(() -> assertThat(logged("no database")).hasSize(11));
    }

    @Test
    void theStopTimeoutsOfBlockedKeysDoNotAddUp() {
        int keys = 13_000;
        Gate gate = gate();
        AtomicInteger blocked = new AtomicInteger();
        keyed(KeyedSpec.of(Puppet::new));
        for (int n = 0; n < keys; n++) {
            carts.forKey("k" + n).send((Puppet.Action) ctx -> {
                blocked.incrementAndGet();
                gate.pass();
            });
        }
        eventually(() -> assertThat(blocked).hasValue(keys));
        CompletableFuture<ExitStatus> stopped = node.whenExited(carts);

        node.exit(carts, ExitStatus.SHUTDOWN);
        time.awaitAndAdvance(Duration.ofMillis(100));
        time.awaitAndAdvance(Duration.ofMillis(4_900));
        time.awaitAndAdvance(Duration.ofMillis(100));

        within(stopped);
        assertThat(logged("kills " + keys + " processes")).hasSize(1);
    }

    @Test
    @Tag("long")
    void underRacingKillsAndFailuresTheLimitHoldsAndEveryMessageIsHandled() {
        start(builder -> {});
        AtomicInteger running = new AtomicInteger();
        AtomicInteger most = new AtomicInteger();
        AtomicInteger done = new AtomicInteger();
        KeyedSpec flaky = KeyedSpec.of(() -> new Actor() {
            @Override
            public void onStart(ActorContext ctx) throws InterruptedException {
                most.accumulateAndGet(running.incrementAndGet(), Math::max);
                try {
                    Thread.sleep(Duration.ofNanos(ThreadLocalRandom.current().nextInt(200_000)));
                } finally {
                    running.decrementAndGet();
                }
                if (ThreadLocalRandom.current().nextInt(20) == 0) {
                    throw new IllegalStateException("planned");
                }
            }

            @Override
            public void onMessage(ActorContext ctx, Object message) {
                done.incrementAndGet();
                ctx.stop();
            }
        });
        ActorRef keyed = node.spawn(flaky.withMaxConcurrentStarts(5), SpawnOptions.named("flaky"));

        List<CompletableFuture<Boolean>> senders = IntStream.range(0, 4)
                .mapToObj(sender -> inBackground(() -> {
                    for (int n = 0; n < 10_000; n++) {
                        ActorRef key =
                                keyed.forKey("k" + ThreadLocalRandom.current().nextInt(5_000));
                        key.send(n);
                        if (n % 10 == 0) {
                            node.kill(key);
                        }
                    }
                    return true;
                }))
                .toList();

        senders.forEach(KeyedBurstTest::within);
        eventually(() -> assertThat(done).hasValue(40_000));
        eventually(() -> assertThat(node.inspect(keyed)).containsEntry("keys", "0"));
        assertThat(most).hasValueBetween(2, 5);
    }
}
