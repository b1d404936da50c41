package io.actorboot.test.cluster;

import static io.actorboot.test.cluster.ShardedCluster.KEYS;
import static io.actorboot.test.cluster.ShardedCluster.LEASE;
import static io.actorboot.test.cluster.ShardedCluster.cell;
import static io.actorboot.test.cluster.ShardedCluster.homes;
import static io.actorboot.test.cluster.ShardedCluster.keysOn;
import static io.actorboot.test.cluster.ShardedCluster.nameOf;
import static io.actorboot.test.cluster.ShardedCluster.where;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.CallTimeoutException;
import io.actorboot.Delivery;
import io.actorboot.Down;
import io.actorboot.ExitStatus;
import io.actorboot.ProcessSignal;
import io.actorboot.SpawnOptions;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.log.LogLevel;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Flags;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestCluster;
import io.actorboot.test.TestProbe;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class ShardingTest {

    private final TestCluster cluster = TestCluster.start();
    private final ShardedCluster grid = new ShardedCluster(cluster);

    @AfterEach
    void close() {
        cluster.close();
        assertThat(grid.overlaps).isEmpty();
    }

    private SimulatedNode add(String name) {
        SimulatedNode node = grid.add(name);
        grid.settle();
        return node;
    }

    @Test
    void everyNodeReachesTheSameProcessAndOnlyTheNeededKeysMove() {
        SimulatedNode a = add("a");
        SimulatedNode b = add("b");
        Map<String, String> before = homes(a);
        assertThat(homes(b)).isEqualTo(before).containsValues("a@localhost", "b@localhost");

        SimulatedNode c = add("c");
        List<String> moved = keysOn(c);
        assertThat(moved).isNotEmpty();
        homes(a).forEach((key, home) -> assertThat(home).isEqualTo(moved.contains(key) ? nameOf(c) : before.get(key)));

        c.close();
        assertThat(homes(b)).isEqualTo(before);
        KEYS.forEach(key -> assertThat(grid.tokens.get(key))
                .hasSize(moved.contains(key) ? 3 : 1)
                .isSorted()
                .doesNotHaveDuplicates()
                .doesNotContain(0L));
    }

    @Test
    @Tag("long")
    void whileNodesComeAndGoNothingIsLostRepeatedOrOvertaken() {
        TestCluster.explore(Integer.getInteger("orders", 40), seeded -> {
            ShardedCluster own = new ShardedCluster(seeded);
            SimulatedNode a = own.add("a");
            SimulatedNode b = own.add("b");

            List<CompletableFuture<String>> calls = new ArrayList<>();
            AtomicInteger sent = new AtomicInteger();

            a.spawn(
                    () -> new Actor() {
                        @Override
                        public void onMessage(ActorContext ctx, Object go) {
                            for (int round = 0; round < 12; round++) {
                                for (String key : KEYS.subList(0, 8)) {
                                    cell(a, key).send(2 * sent.get());
                                    calls.add(cell(a, key).callAsync(2 * sent.get() + 1, String.class));
                                }
                                sent.incrementAndGet();
                            }
                        }
                    },
                    SpawnOptions.named("sender"));
            a.ref("sender").send("go");
            own.add("c");
            a.ref("sender").send("go");
            b.node().close();
            a.ref("sender").send("go");
            own.add("b");
            seeded.advanceTime(Duration.ofSeconds(2));

            assertThat(calls).allSatisfy(call -> assertThat(call).isCompleted());
            assertThat(own.overlaps).isEmpty();
            assertThat(own.handled).hasSize(8);
            own.handled
                    .values()
                    .forEach(numbers -> assertThat(numbers)
                            .isEqualTo(
                                    IntStream.range(0, 2 * sent.get()).boxed().toList()));
        });
    }

    @Test
    void afterACrashMessagesWaitUntilTheLeaseHasEndedAndACallThatCannotIsToldThatItHasNotRun() {
        SimulatedNode a = add("a");
        SimulatedNode b = add("b");
        String key = keysOn(b).getFirst();
        cluster.crash(b);

        cell(a, key).send(0);
        CompletableFuture<String> patient =
                cell(a, key).withTimeout(LEASE.plusSeconds(2)).callAsync(2, String.class);
        assertThatThrownBy(() -> cell(a, key).call(1, String.class))
                .isInstanceOf(CallTimeoutException.class)
                .hasMessageContainingAll("it has not run", "b@localhost cannot be reached");

        assertThat(patient.join()).isEqualTo(nameOf(a));
        assertThat(grid.handled.get(key)).containsExactly(0, 2);
        a.shouldHaveDeadLetter(1);
    }

    @Test
    void whileTwoNodesCannotReachEachOtherTheirKeysStayAndMessagesWait() {
        SimulatedNode a = add("a");
        SimulatedNode b = add("b");
        String key = keysOn(b).getFirst();
        where(cell(a, key));

        cluster.partition(a, b);
        cell(a, key).send(1);
        cluster.advanceTime(LEASE.multipliedBy(2));
        cell(b, key).send(0);
        cluster.heal();
        cell(a, key).send(2);

        assertThat(where(cell(a, key))).isEqualTo(nameOf(b));
        assertThat(grid.handled.get(key)).containsExactly(0, 1, 2);
        assertThat(grid.tokens.get(key)).hasSize(1);
    }

    @Test
    void aNodeThatCannotRenewStopsItsShardsBeforeAnotherTakesThemAndItsMessagesWait() {
        SimulatedNode a = add("a");
        SimulatedNode b = add("b");
        String key = keysOn(b).getFirst();
        cluster.cutFromCoordinator(b);
        cluster.advanceTime(LEASE.multipliedBy(4).dividedBy(5));
        assertThat(grid.living).doesNotContainValue(nameOf(b));
        assertThat(ClusterSpi.of(b.node()).problem()).get().asString().contains("not registered", "cut off");

        cell(b, key).send(1);
        assertThatThrownBy(() -> cell(b, key).call(2, String.class))
                .isInstanceOf(CallTimeoutException.class)
                .hasMessageContaining("it has not run");
        assertThat(where(cell(a, key))).isEqualTo(nameOf(a));

        cluster.heal();
        cluster.advanceTime(Duration.ofSeconds(2));
        assertThat(where(cell(a, key))).isEqualTo(nameOf(b));
        assertThat(grid.handled.get(key)).containsExactly(1);
        assertThat(ClusterSpi.of(b.node()).problem()).isEmpty();
        b.shouldHaveDeadLetter(2);
    }

    @Test
    @Tag("long")
    void messagesWaitOnlyUpToTheirBounds() {
        SimulatedNode a = add("a");
        cluster.cutFromCoordinator(a);
        cluster.advanceTime(LEASE);
        ActorRef key = cell(a, "k");
        for (int i = 0; i < 100_000; i++) {
            key.send(i).orThrow();
        }
        assertThat(key.send(-1)).isEqualTo(Delivery.MAILBOX_FULL);
        assertThatThrownBy(() -> where(key)).hasMessageContaining("100000 messages wait already");
        a.clearEffects();

        cluster.advanceTime(Duration.ofSeconds(70));
        assertThat(a.node().stats().deadLetters()).isEqualTo(100_002);
        assertThat(key.send(-1)).isEqualTo(Delivery.ACCEPTED);
        cluster.heal();
        cluster.advanceTime(Duration.ofSeconds(1));
        assertThat(grid.handled.get("k")).containsExactly(-1);
    }

    @Test
    void aShardWaitsForADeferredReplyButNotPastTheStopTimeOut() {
        SimulatedNode a = add("a");
        List<CompletableFuture<String>> calls = KEYS.stream()
                .map(key -> cell(a, key).withTimeout(Duration.ofMinutes(1)).callAsync("later", String.class))
                .toList();
        add("b");
        assertThat(grid.living).hasSize(KEYS.size());
        grid.deferred.subList(0, KEYS.size() / 2).forEach(reply -> reply.send("done"));
        cluster.advanceTime(Duration.ofSeconds(5));

        assertThat(calls.subList(0, KEYS.size() / 2))
                .allSatisfy(call -> assertThat(call).isCompletedWithValue("done"));
        assertThat(calls.subList(KEYS.size() / 2, KEYS.size())).anyMatch(CompletableFuture::isCompletedExceptionally);
        a.shouldHaveLogged(LogLevel.WARN, "did not stop within 5 s");
        assertThat(homes(a)).containsValue("b@localhost");
        grid.deferred.forEach(reply -> reply.send("late"));
    }

    @Test
    void keysThatCallEachOtherAsTheyMoveDoNotWaitForEachOther() {
        TestCluster.explore(10, seeded -> {
            ShardedCluster own = new ShardedCluster(seeded);
            SimulatedNode a = own.add("a");
            SimulatedNode b = own.add("b");
            own.settle();
            Map<Integer, List<String>> byShard = IntStream.range(0, 600)
                    .mapToObj(i -> "k" + i)
                    .collect(Collectors.groupingBy(key -> (key.hashCode() * 0x9E3779B9) >>> 24));
            List<CompletableFuture<String>> calls = new ArrayList<>();
            byShard.values().stream().filter(keys -> keys.size() > 1).limit(12).forEach(keys -> {
                for (int i = 0; i < 8; i++) {
                    calls.add(cell(a, keys.get(0)).callAsync(List.of(keys.get(1)), String.class));
                }
            });
            b.node().close();
            own.settle();
            assertThat(calls).hasSize(96).allSatisfy(call -> assertThat(call).isCompleted());
        });
    }

    @Test
    void aKeyOnAnotherNodeIsWatchedInspectedKilledAndConfirmedThroughItsRef() {
        NetworkSpec open = NetworkSpec.enabled("of a test cluster")
                .withFlags(Flags.defaults().with(Flag.MANAGEMENT, true).with(Flag.INSPECTION, true));
        SimulatedNode b = cluster.add(ActorNode.builder("b").network(open).cluster(ClusterSpec.defaults()));
        b.allowCrashes();
        b.spawn(
                KeyedSpec.of(() -> grid.new Cell())
                        .withOptions(SpawnOptions.defaults().withMailboxCapacity(1)),
                SpawnOptions.named("cells"));
        SimulatedNode a = add("a");
        ActorRef far = cell(a, keysOn(b).getFirst());
        TestProbe watcher = a.probe();
        watcher.monitor(far);

        assertThat(a.node().inspect(far)).containsEntry("node", nameOf(b));
        assertThat(cell(a, keysOn(a).getFirst()).sendConfirmed(1).join()).isEqualTo(Delivery.ACCEPTED);
        a.node().signal(far, ProcessSignal.PAUSE);
        assertThat(far.sendConfirmed(1).join()).isEqualTo(Delivery.ACCEPTED);
        assertThat(far.sendConfirmed(2).join()).isEqualTo(Delivery.MAILBOX_FULL);
        assertThatThrownBy(() -> far.send(new Object())).isInstanceOf(BadMessageException.class);

        a.node().kill(far);
        assertThat(watcher.expect(Down.class).target()).isEqualTo(far);
    }

    @Test
    void aKeyedActorThatIsNotShardedKeepsItsKeysAndHasNoToken() {
        for (SimulatedNode node : List.of(grid.bare("a"), grid.bare("b"))) {
            ActorRef own =
                    node.spawn(KeyedSpec.of(() -> grid.new Cell()).withSharded(false), SpawnOptions.named("cells"));
            assertThat(keysOn(node)).isEqualTo(KEYS);
            node.node().exit(own, ExitStatus.SHUTDOWN);
            grid.settle();
        }
        assertThat(grid.tokens.get("k0")).containsExactly(0L, 0L);
    }

    @Test
    void aKeyedActorThatEndsGivesItsShardsUpAndItsSuccessorTakesThemBack() {
        SimulatedNode a = add("a");
        SimulatedNode b = add("b");
        Map<String, String> before = homes(a);
        b.node().kill(b.ref("cells"));
        grid.settle();
        assertThat(keysOn(a)).isEqualTo(KEYS);

        b.spawn(KeyedSpec.of(() -> grid.new Cell()), SpawnOptions.named("cells"));
        grid.settle();
        assertThat(homes(a)).isEqualTo(before);
    }

    @Test
    void aSingletonsNameStandsForItsProcessOnEveryNode() {
        SimulatedNode a = grid.addSingleton("a");
        grid.settle();
        SimulatedNode b = grid.addSingleton("b");
        grid.settle();
        List<TestProbe> watchers = List.of(a.probe(), b.probe());
        watchers.getFirst().monitor(a.ref("one"));
        watchers.getLast().monitor(b.ref("one"));
        assertThat(a.node().inspect(a.ref("one"))).containsEntry("node", nameOf(a));

        a.node().kill(a.ref("one"));

        assertThat(watchers.getFirst().expect(Down.class).target()).isEqualTo(a.ref("one"));
        assertThat(watchers.getLast().expect(Down.class).target()).isEqualTo(b.ref("one"));
        assertThat(where(b.ref("one"))).isEqualTo(nameOf(a));
    }

    @Test
    void aSingletonStartsByItselfIsReachedFromEveryNodeAndMovesWhenItsNodeGoes() {
        SimulatedNode a = grid.addSingleton("a");
        grid.settle();
        SimulatedNode b = grid.addSingleton("b");
        SimulatedNode c = grid.addSingleton("c");
        grid.settle();
        assertThat(grid.living).containsExactly(Map.entry("one", nameOf(a)));
        assertThat(Stream.of(a, b, c).map(node -> where(node.ref("one")))).containsOnly(nameOf(a));

        b.ref("one").send("crash");
        grid.settle();
        assertThat(grid.living).containsValue(nameOf(a));

        IntStream.range(0, 50).forEach(c.ref("one")::send);
        a.node().close();
        IntStream.range(50, 100).forEach(c.ref("one")::send);
        assertThat(where(c.ref("one"))).isEqualTo(nameOf(b));
        assertThat(grid.handled.get("one"))
                .isEqualTo(IntStream.range(0, 100).boxed().toList());

        cluster.crash(b);
        cluster.advanceTime(LEASE);
        assertThat(grid.living).containsValue(nameOf(c));
        assertThat(grid.tokens.get("one")).hasSize(4).isSorted();
        assertThat(Set.copyOf(grid.tokens.get("one"))).hasSize(3);
    }
}
