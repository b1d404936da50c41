package io.actorboot.test.cluster;

import static io.actorboot.test.cluster.ShardedCluster.cell;
import static io.actorboot.test.cluster.ShardedCluster.keysOn;
import static io.actorboot.test.cluster.ShardedCluster.nameOf;
import static io.actorboot.test.cluster.ShardedCluster.where;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.log.LogLevel;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.supervision.PoolSpec;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestCluster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Shards that move while their processes wait for each other, and shards that go without a handover. */
class HandoverTest {

    private static final int PAIRS = 40;

    private static int shardOf(String key) {
        return (key.hashCode() * 0x9E3779B9) >>> 24;
    }

    private static String besides(String key) {
        return IntStream.iterate(0, i -> i + 1)
                .mapToObj(i -> "leaf" + i)
                .filter(leaf -> shardOf(leaf) == shardOf(key))
                .findFirst()
                .orElseThrow();
    }

    /** No key waits for itself, but the shards of each pair call into each other: directly, or through a pool. */
    @ParameterizedTest
    @CsvSource({"'', 30", "here, 30", "far, 3"})
    @Tag("long")
    void shardsThatCallEachOtherMoveWithoutAFailedCall(String pool, int callsEach) {
        TestCluster.explore(Integer.getInteger("orders", 2), cluster -> {
            ShardedCluster grid = new ShardedCluster(cluster);
            Function<String, SimulatedNode> join = name -> {
                SimulatedNode node = grid.bare(name);
                node.spawn(PoolSpec.of(() -> new Link(cluster, ""), 2 * PAIRS), SpawnOptions.named("pool"));
                node.spawn(KeyedSpec.of(() -> new Link(cluster, pool)), SpawnOptions.named("cells"));
                return node;
            };
            SimulatedNode a = join.apply("a");
            join.apply("b");
            join.apply("far");
            grid.settle();
            List<CompletableFuture<String>> calls = new ArrayList<>();
            for (int n = 0; n < 2 * PAIRS * callsEach; n++) {
                int key = n % (2 * PAIRS);
                calls.add(cell(a, "k" + key).callAsync(besides("k" + (key ^ 1)), String.class));
            }

            List.of("c", "d").forEach(join::apply);
            cluster.advanceTime(Duration.ofSeconds(5));

            assertThat(calls).allSatisfy(call -> assertThat(call).isCompletedWithValue("done"));
        });
    }

    @Test
    void messagesGoToTheSuccessorOfANodeThatHasLostItsLease() {
        try (TestCluster cluster = TestCluster.start()) {
            ShardedCluster grid = new ShardedCluster(cluster);
            SimulatedNode a = grid.add("a");
            SimulatedNode b = grid.add("b");
            grid.settle();
            String key = keysOn(b).getFirst();
            where(cell(a, key));

            cluster.cutFromCoordinator(b);
            a.runUntil(() -> !grid.living.containsKey(key), ShardedCluster.LEASE);
            grid.settle();

            assertThat(where(cell(a, key))).isEqualTo(nameOf(a));
            b.shouldHaveLogged(LogLevel.WARN, "may no longer own");
        }
    }

    @Test
    void messagesWaitForTheNextOwnerWhileAKeyedActorStops() {
        try (TestCluster cluster = TestCluster.start()) {
            ShardedCluster grid = new ShardedCluster(cluster);
            SimulatedNode a = grid.add("a");
            SimulatedNode b = grid.bare("b");
            ActorRef keyed = b.spawn(
                    KeyedSpec.of(() -> new Actor() {
                        @Override
                        public Object onCall(ActorContext ctx, Object request) {
                            return ctx.node().name();
                        }

                        @Override
                        public void onStop(ActorContext ctx, ExitStatus status) {
                            cluster.advanceTime(Duration.ofSeconds(1));
                        }
                    }),
                    SpawnOptions.named("cells"));
            grid.settle();
            String key = keysOn(b).getFirst();
            where(cell(a, key));

            b.node().exit(keyed, ExitStatus.SHUTDOWN);
            grid.settle();

            assertThat(where(cell(a, key))).isEqualTo(nameOf(a));
        }
    }

    /** The kill comes at a different step of the move in each order. */
    @Test
    void whenAKeyedActorEndsDuringAMoveEachMessageIsHandledOrIsOneDeadLetter() {
        AtomicInteger delayMillis = new AtomicInteger();
        TestCluster.explore(Integer.getInteger("orders", 6), cluster -> {
            ShardedCluster grid = new ShardedCluster(cluster);
            List<Object> outcomes = new ArrayList<>();
            SimulatedNode a = grid.bare("a");
            ActorRef keyed = a.spawn(KeyedSpec.of(() -> new Relay(cluster, outcomes)), SpawnOptions.named("cells"));
            a.node().onDeadLetter(letter -> outcomes.add(letter.message()));
            grid.settle();
            ShardedCluster.KEYS.forEach(key -> cell(a, key).send(key));
            SimulatedNode b = grid.bare("b");
            b.node().onDeadLetter(letter -> outcomes.add(letter.message()));
            b.spawn(KeyedSpec.of(() -> new Relay(cluster, outcomes)), SpawnOptions.named("cells"));

            cluster.advanceTime(Duration.ofMillis(delayMillis.getAndAdd(20) % 120));
            a.node().kill(keyed);
            cluster.advanceTime(Duration.ofSeconds(3));

            assertThat(outcomes)
                    .filteredOn(Integer.class::isInstance)
                    .doesNotHaveDuplicates()
                    .containsExactlyInAnyOrderElementsOf(outcomes.stream()
                            .filter(Sent.class::isInstance)
                            .map(sent -> (Object) ((Sent) sent).number())
                            .toList());
        });
    }

    private record Sent(int number) {}

    /** It sends numbers to another key of its shard and then calls that key, which admits the held numbers. */
    private record Relay(TestCluster cluster, List<Object> outcomes) implements Actor {
        @Override
        public void onMessage(ActorContext ctx, Object message) {
            if (message instanceof Integer) {
                outcomes.add(message);
                return;
            }
            ActorRef other = ctx.node().ref("cells").forKey(besides(ctx.key()));
            for (int i = 0; i < 10; i++) {
                int number = outcomes.size();
                outcomes.add(new Sent(number));
                other.send(number);
                cluster.advanceTime(Duration.ofMillis(10));
                var unused = other.callAsync("", String.class);
            }
        }

        @Override
        public Object onCall(ActorContext ctx, Object request) {
            return "done";
        }
    }

    /** It works for a moment, and then calls the key that it is given. */
    private record Link(TestCluster cluster, String pool) implements Actor {
        @Override
        public Object onCall(ActorContext ctx, Object next) {
            if (next.equals("")) {
                return "done";
            }
            cluster.advanceTime(Duration.ofMillis(5));
            return pool.isEmpty()
                    ? ctx.node().ref("cells").forKey((String) next).call("", String.class)
                    : ctx.node()
                            .ref("pool", pool.equals("here") ? ctx.node().name() : pool)
                            .call(next, String.class);
        }
    }
}
