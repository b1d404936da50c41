package io.actorboot.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.Down;
import io.actorboot.ExitStatus;
import io.actorboot.NoConnectionException;
import io.actorboot.RemoteMessage;
import io.actorboot.SpawnOptions;
import io.actorboot.log.LogLevel;
import io.actorboot.remote.BadMessageException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class TestClusterTest {

    @RemoteMessage
    record Ping(int number) {}

    record Unregistered() {}

    @Test
    void aPartitionGivesItsNoticeAndAfterTheHealingTheNodesTalkAgain() {
        try (TestCluster cluster = TestCluster.start()) {
            cluster.register(Ping.class);
            SimulatedNode a = cluster.add("a");
            SimulatedNode b = cluster.add("b");
            SimulatedNode c = cluster.add("c");
            TestProbe watcher = a.probe();
            TestProbe target = b.probe("target");
            ActorRef remote = a.node().ref("target", "b");
            watcher.monitor(remote);

            cluster.partition(a, b);

            assertThat(watcher.expect(Down.class).status().kind()).isEqualTo(ExitStatus.Kind.NO_CONNECTION);
            assertThatThrownBy(() -> remote.call(new Ping(1), Object.class)).isInstanceOf(NoConnectionException.class);
            c.node().ref("target", "b").send(new Ping(2));
            target.expect(new Ping(2));
            cluster.heal();
            remote.send(new Ping(3));
            target.expect(new Ping(3));
        }
    }

    @Test
    void aCrashedNodeSaysNothingMoreAndCanBeStartedAgain() {
        try (TestCluster cluster = TestCluster.start()) {
            SimulatedNode a = cluster.add("a");
            SimulatedNode b = cluster.add("b");
            TestProbe watcher = a.probe();
            ActorRef pid = a.node().ref(b.probe("target").ref().address());
            watcher.monitor(pid);

            cluster.crash(b);
            TestProbe again = cluster.add("b").probe("target");

            assertThat(watcher.expect(Down.class).status().kind()).isEqualTo(ExitStatus.Kind.NO_CONNECTION);
            assertThat(pid.sendConfirmed("old").join()).isEqualTo(Delivery.NO_SUCH_ACTOR);
            a.node().ref("target", "b").send("new");
            again.expect("new");
            assertThatIllegalArgumentException().isThrownBy(() -> cluster.crash(b));
        }
    }

    @Test
    void anotherNodesOwnRefStillGoesThroughTheNetworkAndItsCodec() {
        try (TestCluster cluster = TestCluster.start()) {
            SimulatedNode a = cluster.add("a");
            SimulatedNode b = cluster.add("b");
            TestProbe sender = a.probe();
            TestProbe target = b.probe();
            sender.monitor(target.ref());

            assertThatThrownBy(() -> sender.send(target.ref(), new Unregistered()))
                    .isInstanceOf(BadMessageException.class);
            cluster.partition(a, b);
            sender.send(target.ref(), "cut off");

            sender.expect(Down.class);
            target.expectNothing(Duration.ofDays(30));
            a.shouldHaveDeadLetter("cut off");
        }
    }

    @Test
    void aCrashOnAnyNodeFailsTheTest() {
        TestCluster cluster = TestCluster.start();
        cluster.add("a");
        cluster.add("b").spawn(Scripted::new).send(Scripted.crash());

        assertThatThrownBy(cluster::close).isInstanceOf(AssertionError.class).hasMessageContaining("boom");
    }

    @Test
    void inEveryOrderTwoNodesThatDialEachOtherLoseNothing() {
        TestCluster.explore(150, cluster -> {
            List<SimulatedNode> nodes = List.of(cluster.add("a"), cluster.add("b"));
            List<TestProbe> probes =
                    nodes.stream().map(node -> node.probe("inbox")).toList();

            for (int n = 0; n < 3; n++) {
                nodes.get(0).node().ref("inbox", "b").send(n);
                nodes.get(1).node().ref("inbox", "a").send(n);
            }

            probes.forEach(probe -> List.of(0, 1, 2).forEach(probe::expect));
            nodes.forEach(node -> node.shouldNotHaveLogged(LogLevel.INFO, "has lost"));
        });
    }

    @Test
    void inEveryOrderAWatchThatRacesWithAnEndAndACutThrowsOrGivesOneNotice() {
        TestCluster.explore(150, cluster -> {
            SimulatedNode a = cluster.add("a");
            SimulatedNode b = cluster.add("b");
            ActorRef target = b.spawn(Scripted::new);
            ActorRef remote = a.node().ref(target.address());
            a.node().network().connect("b");
            List<Scripted> watchers = List.of(new Scripted(), new Scripted());
            List<CompletableFuture<Object>> outcomes = watchers.stream()
                    .map(watcher -> a.spawn(() -> watcher)
                            .callAsync(Scripted.get(ctx -> catchThrowable(() -> ctx.monitor(remote)))))
                    .toList();

            outcomes.getFirst().join();
            target.send(Scripted.run(ActorContext::stop));
            cluster.partition(a, b);
            cluster.advanceTime(Duration.ofSeconds(2));

            for (int i = 0; i < 2; i++) {
                assertThat(watchers.get(i).got).hasSize(outcomes.get(i).join() == null ? 1 : 0);
            }
            assertThat(a.node().stats().watches()).isZero();
        });
    }

    @Test
    void aFailureNamesItsSeedWhichRepeatsIt() {
        Set<List<Object>> orders = new HashSet<>();
        for (long seed = 1; seed <= 12; seed++) {
            assertThat(orderOfThreeSenders(seed)).isEqualTo(orderOfThreeSenders(seed));
            orders.add(orderOfThreeSenders(seed));
        }

        assertThat(orders).hasSizeGreaterThan(1);
        assertThatThrownBy(() -> TestCluster.explore(
                        1, cluster -> cluster.add("a").probe().expect("nothing")))
                .hasMessageContaining("TestCluster.start(1)");
    }

    private static List<Object> orderOfThreeSenders(long seed) {
        try (TestCluster cluster = TestCluster.start(seed)) {
            SimulatedNode a = cluster.add("a");
            Scripted inbox = new Scripted();
            cluster.add("b").spawn(() -> inbox, SpawnOptions.named("inbox"));
            List.of(1, 2, 3)
                    .forEach(n -> a.spawn(Scripted::new)
                            .send(Scripted.run(
                                    ctx -> ctx.node().ref("inbox", "b").send(n))));
            a.runUntilIdle();
            return inbox.got;
        }
    }
}
