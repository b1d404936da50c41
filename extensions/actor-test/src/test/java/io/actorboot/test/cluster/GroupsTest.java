package io.actorboot.test.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.CallTimeoutException;
import io.actorboot.ExitStatus;
import io.actorboot.cluster.Group;
import io.actorboot.cluster.GroupMember;
import io.actorboot.cluster.MemberJoined;
import io.actorboot.cluster.MemberLeft;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestCluster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Groups on a cluster whose nodes come, go and are cut off. */
class GroupsTest {

    private static final int ORDERS = Integer.getInteger("orders", 60);

    private static Group room(SimulatedNode node) {
        return node.node().cluster().group("room");
    }

    private static List<String> labels(SimulatedNode node) {
        return room(node).members().stream().map(GroupMember::label).toList();
    }

    private static ActorRef listener(SimulatedNode node, List<Object> heard) {
        return node.spawn(() -> new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object message) {
                heard.add(message);
            }
        });
    }

    /** Keeps the labels of the members as its notices say, and fails if a notice is repeated. */
    private static Set<String> presence(SimulatedNode node) {
        Set<String> present = new HashSet<>();
        node.spawn(() -> new Actor() {
            @Override
            public void onStart(ActorContext ctx) {
                ctx.monitor(room(node));
            }

            @Override
            public void onMessage(ActorContext ctx, Object notice) {
                boolean isNews = notice instanceof MemberJoined joined
                        ? present.add(joined.member().label())
                        : present.remove(((MemberLeft) notice).member().label());
                if (!isNews) {
                    present.add("repeated " + notice);
                }
            }
        });
        return present;
    }

    @Test
    void aNodeThatHasJustStartedReachesTheMembersInOrderBeforeItHasHeardOfThem() {
        TestCluster.explore(ORDERS, cluster -> {
            ShardedCluster nodes = new ShardedCluster(cluster);
            SimulatedNode a = nodes.bare("a");
            List<Object> heard = new ArrayList<>();
            room(a).join(listener(a, heard)).join();
            SimulatedNode late = nodes.bare("late");

            IntStream.range(0, 20).forEach(room(late)::publish);

            nodes.settle();
            assertThat(heard).isEqualTo(IntStream.range(0, 20).boxed().toList());
        });
    }

    @Test
    void aNodeThatPublishesAndClosesAtOnceStillReachesTheMembers() {
        TestCluster.explore(ORDERS, cluster -> {
            ShardedCluster nodes = new ShardedCluster(cluster);
            SimulatedNode a = nodes.bare("a");
            List<Object> heard = new ArrayList<>();
            room(a).join(listener(a, heard)).join();
            SimulatedNode brief = nodes.bare("brief");
            brief.spawn(() -> new Actor() {
                @Override
                public void onStop(ActorContext ctx, ExitStatus status) {
                    room(brief).publish("goodbye");
                }
            });

            brief.node().close();

            nodes.settle();
            assertThat(heard).containsExactly("goodbye");
        });
    }

    @Test
    void aNodeThatDoesNotUseGroupsDialsNobodyAndACompleteJoinIsKnownEverywhere() {
        TestCluster.explore(ORDERS, cluster -> {
            ShardedCluster nodes = new ShardedCluster(cluster);
            List<SimulatedNode> all = Stream.of("a", "b", "c").map(nodes::bare).toList();
            nodes.settle();
            assertThat(all).allMatch(node -> node.node().network().peers().isEmpty());

            room(all.getFirst())
                    .join(listener(all.getFirst(), new ArrayList<>()), "ada")
                    .join();

            assertThat(all.get(1).node().network().peers()).hasSize(1);
            assertThat(all).allSatisfy(node -> assertThat(labels(node)).containsExactly("ada"));
        });
    }

    @Test
    void aJoinFailsIfANodeDoesNotAnswerAndTheMemberStaysJoined() {
        TestCluster.explore(ORDERS, cluster -> {
            ShardedCluster nodes = new ShardedCluster(cluster);
            SimulatedNode a = nodes.bare("a");
            SimulatedNode b = nodes.bare("b");
            nodes.settle();
            cluster.partition(a, b);

            CompletableFuture<Void> join = room(a).join(listener(a, new ArrayList<>()), "ada");

            assertThatThrownBy(join::join)
                    .hasCauseInstanceOf(CallTimeoutException.class)
                    .hasMessageContainingAll("has joined group 'room'", "b@localhost did not answer");
            assertThat(labels(a)).containsExactly("ada");
            cluster.heal();
            cluster.advanceTime(Duration.ofSeconds(20));
            assertThat(labels(b)).containsExactly("ada");
        });
    }

    @Test
    void groupsNeedNoCoordinator() {
        TestCluster.explore(ORDERS, cluster -> {
            ShardedCluster nodes = new ShardedCluster(cluster);
            List<SimulatedNode> both = List.of(nodes.bare("a"), nodes.bare("b"));
            nodes.settle();
            both.forEach(cluster::cutFromCoordinator);
            List<Object> heard = new ArrayList<>();

            room(both.getFirst()).join(listener(both.getFirst(), heard)).join();
            cluster.advanceTime(Duration.ofMinutes(1));
            room(both.getLast()).publish("still there");

            nodes.settle();
            assertThat(heard).containsExactly("still there");
        });
    }

    @Test
    void afterRandomJoinsCrashesAndPartitionsAllListsAgreeAndNoMessageWasRepeatedOrReordered() {
        AtomicInteger seeds = new AtomicInteger();
        TestCluster.explore(ORDERS, cluster -> {
            Random random = new Random(seeds.incrementAndGet());
            ShardedCluster nodes = new ShardedCluster(cluster);
            List<SimulatedNode> living =
                    new ArrayList<>(Stream.of("a", "b", "c").map(nodes::bare).toList());
            Map<SimulatedNode, Set<String>> monitors = new HashMap<>();
            living.forEach(node -> monitors.put(node, presence(node)));
            Map<String, SimulatedNode> homes = new LinkedHashMap<>();
            Map<String, ActorRef> refs = new HashMap<>();
            Map<String, List<Object>> heard = new HashMap<>();

            for (int step = 0; step < 60; step++) {
                SimulatedNode node = living.get(random.nextInt(3));
                String label = "m" + step;
                switch (random.nextInt(12)) {
                    case 0 -> cluster.partition(node, living.get((living.indexOf(node) + 1) % 3));
                    case 1 -> cluster.heal();
                    case 2 -> cluster.advanceTime(Duration.ofMillis(random.nextInt(20_000)));
                    case 3 -> {
                        cluster.crash(node);
                        homes.values().removeIf(node::equals);
                        SimulatedNode next = nodes.bare("n" + step);
                        living.set(living.indexOf(node), next);
                        monitors.put(next, presence(next));
                    }
                    case 4 ->
                        homes.keySet().stream()
                                .findFirst()
                                .ifPresent(oldest -> room(homes.remove(oldest)).leave(refs.get(oldest)));
                    case 5, 6, 7 -> room(node).publish(List.of(node.node().name(), step));
                    default -> {
                        refs.put(label, listener(node, heard.computeIfAbsent(label, any -> new ArrayList<>())));
                        homes.put(label, node);
                        var unused = room(node).join(refs.get(label), label);
                    }
                }
            }
            cluster.heal();
            cluster.advanceTime(Duration.ofMinutes(1));
            room(living.getFirst()).publish(List.of("last", 0));
            nodes.settle();

            for (SimulatedNode node : living) {
                assertThat(labels(node))
                        .isEqualTo(labels(living.getFirst()))
                        .containsExactlyInAnyOrderElementsOf(homes.keySet());
                assertThat(monitors.get(node)).isEqualTo(homes.keySet());
            }
            homes.keySet().forEach(label -> assertThat(heard.get(label)).contains(List.of("last", 0)));
            heard.values().forEach(GroupsTest::assertEachSendersOrder);
        });
    }

    private static void assertEachSendersOrder(List<Object> messages) {
        messages.stream()
                .map(message -> (List<?>) message)
                .collect(Collectors.groupingBy(
                        List::getFirst, Collectors.mapping(pair -> (Integer) pair.getLast(), Collectors.toList())))
                .values()
                .forEach(steps -> assertThat(steps).isSorted().doesNotHaveDuplicates());
    }

    @Test
    void theKitRecordsWhatIsPublished() {
        try (TestCluster cluster = TestCluster.start()) {
            SimulatedNode node = cluster.add("a");

            node.spawn(() -> new Actor() {
                @Override
                public void onStart(ActorContext ctx) {
                    room(node).publish("hello");
                }
            });

            node.shouldHavePublished("hello");
        }
    }
}
