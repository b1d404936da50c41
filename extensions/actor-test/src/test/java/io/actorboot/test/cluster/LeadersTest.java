package io.actorboot.test.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.cluster.Election;
import io.actorboot.cluster.ElectionEvent;
import io.actorboot.cron.CronJob;
import io.actorboot.log.LogLevel;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestCluster;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds both with a coordinator and with fixed voters. */
class LeadersTest {

    private final TestCluster cluster = TestCluster.start(7);
    private final List<String> runs = new ArrayList<>();
    private boolean byVoters;

    @AfterEach
    void close() {
        cluster.close();
    }

    private SimulatedNode node(String name) {
        ClusterSpec voters = ClusterSpec.defaults()
                .withVoters("a", "b", "c")
                .withElectionTiming(Duration.ofSeconds(2), Duration.ofSeconds(1));
        SimulatedNode node = cluster.add(ActorNode.builder(name).cluster(byVoters ? voters : ClusterSpec.defaults()));
        node.allowCrashes();
        return node;
    }

    private void settle() {
        cluster.advanceTime(Duration.ofSeconds(20));
    }

    private List<Member> three(boolean voters) {
        byVoters = voters;
        List<Member> members =
                Stream.of("a", "b", "c").map(name -> new Member(node(name))).toList();
        settle();
        return members;
    }

    private static Member leaderOf(List<Member> members) {
        List<Member> leaders =
                members.stream().filter(member -> member.election.isLeader()).toList();
        assertThat(leaders).hasSize(1);
        return leaders.getFirst();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void oneLeadsTheOthersFollowAndAllKnowTheirPeers(boolean voters) {
        List<Member> members = three(voters);
        Member leader = leaderOf(members);
        long term = leader.election.term();
        leader.election.broadcast("hello");
        settle();

        assertThat(leader.told)
                .contains(ElectionEvent.Leading.of(leader.election, term))
                .doesNotContain("hello");
        for (Member member : members) {
            List<ActorRef> others = members.stream()
                    .filter(other -> other != member)
                    .map(other -> other.ref)
                    .toList();
            assertThat(member.election.leader()).contains(leader.ref);
            assertThat(member.election.peers()).containsExactlyInAnyOrderElementsOf(others);
            others.forEach(other ->
                    assertThat(member.told).containsOnlyOnce(ElectionEvent.PeerJoined.of(member.election, other)));
            if (member != leader) {
                assertThat(member.told)
                        .contains("hello", ElectionEvent.Following.of(member.election, Optional.of(leader.ref), term));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCallbackThatThrowsGivesUpTheLeadAndSoDoResigningAndLeaving(boolean voters) {
        List<Member> members = three(voters);
        Member first = leaderOf(members);
        first.ref.send("crash");
        settle();
        Member second = leaderOf(members);
        long term = second.election.term();
        assertThat(term).isGreaterThan(first.election.term());
        assertThat(second.told).contains(ElectionEvent.PeerLeft.of(second.election, first.ref));

        second.election.resign();
        assertThat(second.election.isLeader()).isFalse();
        settle();
        Member third = leaderOf(members);
        assertThat(third).isNotSameAs(second);
        assertThat(second.election.term()).isGreaterThan(term);

        third.election.leave();
        settle();
        assertThat(leaderOf(members)).isSameAs(second);
        assertThat(second.election.peers()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLeaderThatIsCutOffStepsDownBeforeAnotherLeads(boolean voters) {
        List<Member> members = three(voters);
        Member old = leaderOf(members);
        cluster.cutFromCoordinator(old.node);
        cluster.partition(
                List.of(old.node),
                members.stream()
                        .filter(other -> other != old)
                        .map(other -> other.node)
                        .toList());
        for (int step = 0; step < 200; step++) {
            cluster.advanceTime(Duration.ofMillis(100));
            assertThat(members.stream().filter(member -> member.election.isLeader()))
                    .hasSizeLessThan(2);
        }
        Member next = leaderOf(members);
        assertThat(next).isNotSameAs(old);
        assertThat(old.told).contains(ElectionEvent.Following.of(old.election, Optional.empty(), old.election.term()));

        cluster.heal();
        settle();
        assertThat(old.election.leader()).contains(next.ref);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aJobRunsOnceForTheClusterAlsoAfterItsNodeHasGone(boolean voters) {
        Map<String, SimulatedNode> nodes = new HashMap<>();
        List<String> where = new ArrayList<>();
        for (Member member : three(voters)) {
            nodes.put(ShardedCluster.nameOf(member.node), member.node);
            member.node
                    .node()
                    .cron()
                    .add(CronJob.running("job", "* * * * *", tick -> {
                                runs.add(tick.time().toString());
                                where.add(ShardedCluster.nameOf(member.node));
                            })
                            .withOncePerCluster(true));
        }
        cluster.advanceTime(Duration.ofMinutes(2));
        assertThat(runs).hasSize(2);
        cluster.crash(nodes.get(where.getLast()));
        cluster.advanceTime(Duration.ofMinutes(2));
        assertThat(runs).hasSize(4).doesNotHaveDuplicates();
    }

    @Test
    void withACoordinatorTheNextLeaderMakesUpForARunThatFellIntoTheFailover() {
        List<SimulatedNode> nodes = List.of(node("a"), node("b"));
        for (SimulatedNode node : nodes) {
            node.node()
                    .cron()
                    .add(CronJob.running("job", "* * * * *", tick -> runs.add(ShardedCluster.nameOf(node)))
                            .withOncePerCluster(true));
            cluster.advanceTime(Duration.ofSeconds(1));
        }
        nodes.getFirst().runUntil(() -> !runs.isEmpty(), Duration.ofMinutes(1));
        cluster.advanceTime(Duration.ofSeconds(58));
        cluster.crash(nodes.getFirst());
        cluster.advanceTime(Duration.ofSeconds(15));
        assertThat(runs).containsExactly("a@localhost", "b@localhost");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSingletonsJobRunsWhereItDoesAndSoLearnsOfItsFailure(boolean voters) {
        byVoters = voters;
        List<SimulatedNode> nodes = Stream.of("a", "b", "c").map(this::node).toList();
        for (SimulatedNode node : nodes.reversed()) {
            node.spawn(
                    ClusterSpi.singleton(KeyedSpec.of(() -> new Actor() {
                        @Override
                        public void onMessage(ActorContext ctx, Object tick) {
                            runs.add(ctx.node().name());
                            throw new IllegalStateException("planned");
                        }
                    })),
                    SpawnOptions.named("one"));
            cluster.advanceTime(Duration.ofSeconds(6));
        }
        for (SimulatedNode node : nodes) {
            node.node()
                    .cron()
                    .add(CronJob.sending("job", "* * * * *", node.ref("one")).withOncePerCluster(true));
            cluster.advanceTime(Duration.ofSeconds(6));
        }

        cluster.advanceTime(Duration.ofMinutes(1));

        assertThat(nodes)
                .filteredOn(node ->
                        node.node().cron().list().getFirst().lastFailure().isPresent())
                .map(ShardedCluster::nameOf)
                .isEqualTo(runs)
                .hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aJobForASingletonRunsAlthoughTheSingletonsNodeLacksIt(boolean voters) {
        byVoters = voters;
        List<SimulatedNode> nodes = Stream.of("a", "b", "c").map(this::node).toList();
        for (SimulatedNode node : nodes) {
            node.spawn(
                    ClusterSpi.singleton(KeyedSpec.of(() -> new Actor() {
                        @Override
                        public void onMessage(ActorContext ctx, Object tick) {
                            runs.add(ctx.node().name());
                        }
                    })),
                    SpawnOptions.named("one"));
        }
        nodes.getFirst().ref("one").send("where?");
        cluster.advanceTime(Duration.ofSeconds(6));
        String home = runs.getFirst();
        SimulatedNode other = nodes.stream()
                .filter(node -> !ShardedCluster.nameOf(node).equals(home))
                .findFirst()
                .orElseThrow();
        other.node()
                .cron()
                .add(CronJob.sending("job", "* * * * *", other.ref("one")).withOncePerCluster(true));

        cluster.advanceTime(Duration.ofMinutes(1));

        assertThat(runs).containsExactly(home, home);
    }

    @Test
    void aRunThatAWrongClockHasRecordedDoesNotStopTheJob() {
        SimulatedNode node = node("a");
        Instant now = node.clock().instant();
        node.node()
                .cron()
                .add(CronJob.running("job", "* * * * *", tick -> runs.add("run"))
                        .withOncePerCluster(true));
        node.setClock(now.plus(Duration.ofDays(365)));
        node.runUntil(() -> runs.size() > 1, Duration.ofMinutes(3));
        runs.clear();

        node.setClock(now);
        cluster.advanceTime(Duration.ofMinutes(3));

        assertThat(runs).hasSizeGreaterThan(1);
    }

    @Test
    void votersWithoutAMajoritySaySo() {
        List<Member> members = three(true);
        Member alone = leaderOf(members);

        members.stream().filter(other -> other != alone).forEach(other -> cluster.partition(alone.node, other.node));
        cluster.advanceTime(Duration.ofMinutes(1));

        assertThat(ClusterSpi.of(alone.node.node()).problem()).get().asString().contains("no leader", "majority");
        alone.node.shouldHaveLogged(LogLevel.WARN, "no leader");
        cluster.heal();
        settle();
        assertThat(ClusterSpi.of(alone.node.node()).problem()).isEmpty();
    }

    @Test
    void candidatesOfOneNodeNeverShareATerm() {
        SimulatedNode node = node("a");
        cluster.cutFromCoordinator(node);
        List<Member> members = List.of(new Member(node), new Member(node));
        cluster.heal();
        settle();
        long term = leaderOf(members).election.term();
        leaderOf(members).election.leave();
        settle();
        assertThat(leaderOf(members).election.term()).isGreaterThan(term);
    }

    @Test
    void withVotersASingletonRunsOnAVoterIsReachedFromOthersAndHasNoToken() {
        byVoters = true;
        ShardedCluster grid = new ShardedCluster(cluster);
        Map<String, SimulatedNode> nodes = new HashMap<>();
        for (String name : List.of("a", "b", "c", "guest")) {
            SimulatedNode node = node(name);
            node.spawn(ClusterSpi.singleton(KeyedSpec.of(() -> grid.new Cell())), SpawnOptions.named("one"));
            nodes.put(ShardedCluster.nameOf(node), node);
        }
        settle();
        ActorRef one = nodes.get("guest@localhost").ref("one").withTimeout(Duration.ofSeconds(20));
        String first = ShardedCluster.where(one);
        nodes.get(first).node().close();
        assertThat(ShardedCluster.where(one)).isNotIn(first, "guest@localhost");
        assertThat(grid.tokens.get("one")).containsExactly(0L, 0L);
        assertThat(grid.overlaps).isEmpty();
    }

    @Test
    void votersRefuseToSpreadKeysAndSayWhenTheirListsDiffer() {
        byVoters = true;
        SimulatedNode a = node("a");
        assertThatThrownBy(() -> a.spawn(KeyedSpec.of(() -> new Actor() {}), SpawnOptions.named("cells")))
                .hasMessageContaining("that needs etcd");

        Member odd = new Member(cluster.add(
                ActorNode.builder("b").cluster(ClusterSpec.defaults().withVoters("a", "b"))));
        cluster.advanceTime(Duration.ofSeconds(2));
        a.shouldHaveLogged(LogLevel.ERROR, "ignores the votes of b@localhost");
        assertThat(odd.election.leader()).isEmpty();
    }

    private static final class Member implements Actor {
        final SimulatedNode node;
        final ActorRef ref;
        final List<Object> told = new ArrayList<>();
        Election election;

        Member(SimulatedNode node) {
            this.node = node;
            this.ref = node.spawn(() -> this);
        }

        @Override
        public void onStart(ActorContext ctx) {
            election = ctx.joinElection("chief/of all");
            assertThat(ctx.joinElection("chief/of all")).isSameAs(election);
        }

        @Override
        public void onMessage(ActorContext ctx, Object message) {
            if (message.equals("crash")) {
                throw new IllegalStateException("planned");
            }
            told.add(message);
        }
    }
}
