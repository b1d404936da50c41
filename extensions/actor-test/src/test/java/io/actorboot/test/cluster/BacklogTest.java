package io.actorboot.test.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.ExitStatus;
import io.actorboot.ProcessSignal;
import io.actorboot.SpawnOptions;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.log.LogLevel;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestCluster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys that have more messages than they can handle within their stop time-out when their shard moves. */
class BacklogTest {
    private static final int ORDERS = Integer.getInteger("orders", 1);
    private static final Duration WORK = Duration.ofMillis(20);
    private static final Duration LONG = Duration.ofMinutes(5);

    /** The nodes of one run, and what their keys have done. */
    private static final class Run {
        final TestCluster cluster;
        final Map<String, SimulatedNode> nodes = new HashMap<>();
        final List<Integer> handled = new ArrayList<>();
        final List<ExitStatus> exits = new ArrayList<>();
        final List<DeadLetter> deadLetters = new ArrayList<>();
        KeyedSpec spec = KeyedSpec.of(Worker::new);
        NetworkSpec network = NetworkSpec.enabled("of a test cluster");
        Duration work = WORK;

        Run(TestCluster cluster) {
            this.cluster = cluster;
        }

        void add(String... names) {
            for (String name : names) {
                SimulatedNode node =
                        cluster.add(ActorNode.builder(name).network(network).cluster(ClusterSpec.defaults()));
                node.node().onDeadLetter(deadLetters::add);
                node.spawn(spec, SpawnOptions.named("keys"));
                node.spawn(ClusterSpi.singleton(spec), SpawnOptions.named("one"));
                nodes.put(name, node);
                cluster.advanceTime(Duration.ofMillis(100));
            }
        }

        ActorRef key(String from, String key) {
            return nodes.get(from).ref("keys").forKey(key).withTimeout(LONG);
        }

        void close(String name) {
            nodes.get(name).node().close();
        }

        void assertAllHandledInOrder(int count) {
            cluster.advanceTime(work.multipliedBy(count).plusSeconds(1));
            assertThat(deadLetters).isEmpty();
            assertThat(handled).isEqualTo(IntStream.range(0, count).boxed().toList());
            assertThat(exits).allMatch(status -> status.kind() == ExitStatus.Kind.SHUTDOWN);
        }

        final class Worker implements Actor {
            @Override
            public void onMessage(ActorContext ctx, Object message) {
                cluster.advanceTime(work);
                handled.add(message instanceof String padded ? Integer.parseInt(padded.strip()) : (Integer) message);
            }

            @Override
            public Object onCall(ActorContext ctx, Object request) {
                if (request instanceof Integer) {
                    onMessage(ctx, request);
                    return request;
                }
                return request.equals("pid") ? ctx.self() : ctx.node().name();
            }

            @Override
            public void onStop(ActorContext ctx, ExitStatus status) {
                exits.add(status);
            }
        }
    }

    /** A key that lives on a while a, b and c run, and then on b. */
    private static final String KEY = keyThatMoves(List.of("a", "b", "c"), "a", List.of("b", "c"), "b");

    private static String keyThatMoves(List<String> before, String from, List<String> after, String to) {
        Function<List<String>, List<String>> homes = names -> {
            try (TestCluster cluster = TestCluster.start()) {
                Run run = new Run(cluster);
                run.add(names.toArray(String[]::new));
                return IntStream.range(0, 64)
                        .mapToObj(n -> run.key(names.getFirst(), "k" + n).call("where", String.class))
                        .toList();
            }
        };
        List<String> first = homes.apply(before);
        List<String> second = homes.apply(after);
        return "k"
                + IntStream.range(0, 64)
                        .filter(n ->
                                first.get(n).startsWith(from) && second.get(n).startsWith(to))
                        .findFirst()
                        .orElseThrow();
    }

    /** Sends one number every millisecond, so that the numbers are spread over all steps of a move. */
    private static void keepSending(SimulatedNode node, ActorRef target, int from, int to) {
        node.spawn(() -> new Actor() {
            private int next = from;

            @Override
            public void onStart(ActorContext ctx) {
                ctx.self().send("next");
            }

            @Override
            public void onMessage(ActorContext ctx, Object message) {
                target.send(next++);
                if (next < to) {
                    ctx.sendAfter(Duration.ofMillis(next < to - 50 ? 0 : 15), ctx.self(), "next");
                }
            }
        });
    }

    @ParameterizedTest
    @CsvSource({"b, key", "c, key", "b, singleton", "c, singleton"})
    void aLongQueueReachesTheNextOwnerBeforeTheMessagesThatFollowIt(String sender, String kind) {
        TestCluster.explore(ORDERS, cluster -> {
            Run run = new Run(cluster);
            run.add("a", "b", "c");
            SimulatedNode node = run.nodes.get(sender);
            keepSending(node, kind.equals("key") ? run.key(sender, KEY) : node.ref("one"), 0, 450);
            cluster.advanceTime(Duration.ofMillis(50));

            run.close("a");

            assertThat(run.handled).as("handled by the time of the close").hasSizeLessThan(100);
            run.assertAllHandledInOrder(450);
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"b", "c"})
    void aJoinTakesTheQueueWithTheShard(String sender) {
        TestCluster.explore(ORDERS, cluster -> {
            Run run = new Run(cluster);
            run.add("b", "c");
            keepSending(run.nodes.get(sender), run.key(sender, KEY), 0, 450);
            cluster.advanceTime(Duration.ofMillis(50));

            run.add("a");

            run.assertAllHandledInOrder(450);
            assertThat(run.key("c", KEY).call("where", String.class)).startsWith("a");
        });
    }

    /** The queue takes 40 s, which is longer than a closing node drains. */
    @ParameterizedTest
    @ValueSource(strings = {"a", "b", "c"})
    void queuedCallsAreAnsweredWhereverTheCallerIs(String caller) {
        TestCluster.explore(ORDERS, cluster -> {
            Run run = new Run(cluster);
            run.work = Duration.ofMillis(400);
            run.add("a", "b", "c");
            List<CompletableFuture<Integer>> calls = callMany(run, caller, 100);

            run.close("a");

            if (!caller.equals("a")) {
                assertThat(run.handled).as("handled by the time of the close").hasSizeLessThan(10);
            }
            run.assertAllHandledInOrder(100);
            assertAnswered(calls);
        });
    }

    private static List<CompletableFuture<Integer>> callMany(Run run, String caller, int count) {
        List<CompletableFuture<Integer>> calls = IntStream.range(0, count)
                .mapToObj(n -> run.key(caller, KEY).callAsync(n, Integer.class))
                .toList();
        run.cluster.advanceTime(Duration.ofMillis(10));
        return calls;
    }

    private static void assertAnswered(List<CompletableFuture<Integer>> calls) {
        IntStream.range(0, calls.size()).forEach(n -> assertThat(calls.get(n)).isCompletedWithValue(n));
    }

    @Test
    void callsFollowAQueueThatMovesAgainAndAgain() {
        TestCluster.explore(ORDERS, cluster -> {
            Run run = new Run(cluster);
            run.work = Duration.ofMillis(400);
            run.add("a", "b", "c");
            List<CompletableFuture<Integer>> calls = callMany(run, "c", 100);

            for (String name : List.of("a", "b", "a", "b")) {
                run.close(name);
                run.add(name);
            }

            assertThat(run.handled).as("handled during the restarts").hasSizeLessThan(50);
            run.assertAllHandledInOrder(100);
            assertAnswered(calls);
        });
    }

    @Test
    void whatHasWaitedForAMoveIsNotRefusedByTheNextMailbox() {
        TestCluster.explore(ORDERS, cluster -> {
            Run run = new Run(cluster);
            run.spec = run.spec.withOptions(SpawnOptions.defaults().withMailboxCapacity(10));
            run.work = Duration.ofMillis(900);
            run.add("a", "b", "c");
            IntStream.range(0, 10).forEach(run.key("c", KEY)::send);
            SimulatedNode sender = run.nodes.get("c");
            sender.spawn(() -> new Actor() {
                @Override
                public void onStart(ActorContext ctx) {
                    ctx.sendAfter(Duration.ofMillis(200), ctx.self(), "more");
                }

                @Override
                public void onMessage(ActorContext ctx, Object message) {
                    IntStream.range(10, 30).forEach(run.key("c", KEY)::send);
                }
            });
            cluster.advanceTime(Duration.ofMillis(10));

            run.close("a");

            run.assertAllHandledInOrder(30);
        });
    }

    @Test
    void aBacklogMayBeLargerThanWhatAConnectionTakesAtOnce() {
        TestCluster.explore(ORDERS, cluster -> {
            Run run = new Run(cluster);
            run.network = run.network.withMaxMessageSize(64 << 10).withMaxQueuedBytes(64 << 10);
            run.add("a", "b", "c");
            IntStream.range(0, 300).forEach(n -> run.key("a", KEY).send(n + " ".repeat(10_000)));

            run.close("a");

            run.assertAllHandledInOrder(300);
        });
    }

    @Test
    void theLastMessageThatAKeyBeginsGetsTheWholeStopTimeout() {
        TestCluster.explore(ORDERS, cluster -> {
            Run run = new Run(cluster);
            run.work = Duration.ofMillis(4_900);
            run.add("a", "b", "c");
            IntStream.range(0, 4).forEach(run.key("c", KEY)::send);
            cluster.advanceTime(Duration.ofMillis(4_500));

            run.close("a");

            run.assertAllHandledInOrder(4);
        });
    }

    @Test
    void theMessagesForTheKeyMoveEvenIfThoseForItsPidGetItKilled() {
        TestCluster.explore(ORDERS, cluster -> {
            Run run = new Run(cluster);
            run.work = Duration.ofMillis(400);
            run.add("a", "b", "c");
            ActorRef pid = run.key("a", KEY).call("pid", ActorRef.class);
            IntStream.range(100, 130).forEach(pid::send);
            IntStream.range(0, 5).forEach(run.key("c", KEY)::send);

            run.close("a");

            cluster.advanceTime(Duration.ofSeconds(3));
            assertThat(run.handled).filteredOn(n -> n < 100).containsExactly(0, 1, 2, 3, 4);
            assertThat(run.deadLetters).isNotEmpty().allMatch(letter -> (Integer) letter.message() >= 100);
        });
    }

    @Test
    void aPausedKeyPassesItsQueueOnAndIsNotKilled() {
        TestCluster.explore(ORDERS, cluster -> {
            Run run = new Run(cluster);
            run.add("a", "b", "c");
            run.key("a", KEY).call("where", String.class);
            run.nodes.get("a").node().signal(run.key("a", KEY), ProcessSignal.PAUSE);
            IntStream.range(0, 5).forEach(run.key("c", KEY)::send);

            run.close("a");

            run.assertAllHandledInOrder(5);
        });
    }

    @Test
    void keysThatWaitToStartMoveWithoutStarting() {
        TestCluster.explore(ORDERS, cluster -> {
            Run run = new Run(cluster);
            List<String> starts = new ArrayList<>();
            run.spec = KeyedSpec.of(() -> new Actor() {
                        @Override
                        public void onStart(ActorContext ctx) {
                            starts.add(ctx.node().name());
                            cluster.advanceTime(Duration.ofMillis(400));
                        }

                        @Override
                        public Object onCall(ActorContext ctx, Object request) {
                            return request;
                        }
                    })
                    .withMaxConcurrentStarts(1);
            run.add("a", "b");
            List<CompletableFuture<Integer>> calls = IntStream.range(0, 60)
                    .mapToObj(n -> run.key("b", "k" + n).callAsync(n, Integer.class))
                    .toList();
            cluster.advanceTime(Duration.ofMillis(10));

            run.close("a");

            cluster.advanceTime(Duration.ofSeconds(30));
            assertAnswered(calls);
            assertThat(starts).filteredOn(node -> node.startsWith("a")).hasSizeLessThan(5);
        });
    }

    @Test
    void theOtherNodesStopWaitingForABacklogThatCannotBePassedOn() {
        TestCluster.explore(ORDERS, cluster -> {
            Run run = new Run(cluster);
            run.add("b", "c");
            IntStream.range(0, 400).forEach(run.key("c", KEY)::send);
            cluster.advanceTime(Duration.ofMillis(10));
            run.add("a");
            cluster.partition(run.nodes.get("a"), run.nodes.get("b"));

            assertThat(run.key("c", KEY).withTimeout(Duration.ofSeconds(12)).call("where", String.class))
                    .startsWith("a");

            run.nodes.get("c").shouldHaveLogged(LogLevel.WARN, "its messages may overtake them");
            cluster.heal();
            cluster.advanceTime(Duration.ofSeconds(15));
            assertThat(run.handled).isEqualTo(IntStream.range(0, 400).boxed().toList());
        });
    }
}
