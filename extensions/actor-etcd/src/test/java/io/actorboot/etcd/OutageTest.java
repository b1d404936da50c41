package io.actorboot.etcd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.cluster.ClusterEvent;
import io.actorboot.etcd.testing.EtcdServer;
import io.actorboot.net.testing.Ports;
import io.actorboot.net.testing.Programs;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.supervision.KeyedSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("long")
class OutageTest extends EtcdTestBase {

    private static final String ITEM = "/actorboot/config/global/";

    @Override
    Etcd etcd() {
        return super.etcd().withLeaseTtl(Duration.ofSeconds(3));
    }

    /** Runs etcd's data at another port for a while, where no node sees what happens. */
    private void behindTheirBacks(Consumer<EtcdServer> changes) {
        server.close();
        try (EtcdServer elsewhere = EtcdServer.start(folder)) {
            changes.accept(elsewhere);
        }
        server.start();
    }

    @Test
    void withoutEtcdConnectionsGoOnAndAfterwardsTheNodesRegisterAgain() {
        ActorNode a = join("a");
        ActorNode b = join("b");
        a.spawn(Where::new, SpawnOptions.named("where"));
        ActorRef key =
                b.spawn(KeyedSpec.of(Where::new), SpawnOptions.named("keys")).forKey("k");
        key.call("?", String.class);

        server.close();
        eventually(() -> assertThat(logged("has lost its lease")).hasSize(2));
        assertThat(b.ref("where", a.name()).call("?", String.class)).isEqualTo(a.name());
        assertThat(ClusterSpi.of(a).problem()).get().asString().contains("not registered", server.url());
        CompletableFuture<String> waiting =
                key.withTimeout(Duration.ofMinutes(1)).callAsync("?", String.class);
        server.start();

        assertThat(within(waiting)).isEqualTo(b.name());
        eventually(() -> assertThat(logged("is registered again")).hasSize(2));
        awaitNodes(a, "a", "b");
        assertThat(ClusterSpi.of(a).problem()).isEmpty();
    }

    @Test
    void anOutageLeavesNoStackTraceOfGrpcInTheLog() {
        List<String> warnings = new CopyOnWriteArrayList<>();
        java.util.logging.Logger grpc = java.util.logging.Logger.getLogger("io.grpc.internal.ClientCallImpl");
        grpc.setFilter(record -> warnings.add(record.getMessage() + ": " + record.getThrown()));
        try {
            IntStream.range(0, 20).forEach(number -> join("n" + number));

            server.close();
            server.start();

            eventually(() -> assertThat(logged("is connected to etcd at")).hasSizeGreaterThanOrEqualTo(20));
            assertThat(warnings).isEmpty();
        } finally {
            grpc.setFilter(null);
        }
    }

    @Test
    void anOutageShorterThanTheLeaseStopsNothing() {
        ActorNode a = join("a", etcd().withLeaseTtl(Duration.ofMinutes(1)));
        ActorRef key =
                a.spawn(KeyedSpec.of(Where::new), SpawnOptions.named("keys")).forKey("k");
        key.call("?", String.class);
        CompletableFuture<ExitStatus> end = a.whenExited(key);
        List<Object> events = eventsOf(a);

        behindTheirBacks(etcd -> {
            etcd.ctl("put", ITEM + "short-lived", "x");
            etcd.ctl("put", ITEM + "kept", "y");
        });

        eventually(() -> assertThat(events)
                .containsExactly(ClusterEvent.ConfigChanged.of("short-lived"), ClusterEvent.ConfigChanged.of("kept")));
        assertThat(end).isNotDone();
    }

    @Test
    void afterACompactionTheViewIsCaughtUpByItsDifference() {
        server.ctl("put", ITEM + "deleted", "x");
        server.ctl("put", ITEM + "same", "x");
        ActorNode a = join("a", etcd().withLeaseTtl(Duration.ofMinutes(1)));
        ActorNode b = join("b", etcd().withLeaseTtl(Duration.ofMinutes(1)));
        awaitNodes(a, "a", "b");
        List<Object> events = eventsOf(a);

        behindTheirBacks(etcd -> {
            etcd.ctl("del", ITEM + "deleted");
            etcd.ctl("del", ROOT + "nodes/b@localhost");
            etcd.ctl("put", ITEM + "new", "int:1");
            String header = etcd.ctl("put", ITEM + "new", "int:2", "--write-out=json");
            etcd.ctl("compact", header.replaceAll(".*\"revision\":(\\d+).*", "$1"));
        });

        eventually(() -> assertThat(events)
                .contains(ClusterEvent.ConfigChanged.of("deleted"), ClusterEvent.ConfigChanged.of("new"))
                .containsSubsequence(ClusterEvent.NodeLeft.of(b.name()), ClusterEvent.NodeJoined.of(b.name()))
                .doesNotContain(ClusterEvent.ConfigChanged.of("same")));
        assertThat(a.cluster().config()).isEqualTo(Map.of("same", "x", "new", 2L));
    }

    @Test
    void anEtcdThatHasLostItsDataIsFilledAgain() throws IOException {
        ActorNode a = join("a");
        ActorRef key =
                a.spawn(KeyedSpec.of(Where::new), SpawnOptions.named("keys")).forKey("k");
        key.call("?", String.class);

        server.close();
        Files.move(folder.resolve("etcd"), folder.resolve("lost"));
        server.start();

        eventually(() -> assertThat(server.keys(ROOT)).hasSize(258));
        assertThat(key.call("?", String.class)).isEqualTo(a.name());
    }

    @Test
    void aLeaseThatIsRevokedKillsWhatRanUnderIt() {
        ActorNode a = join("a");
        ActorRef key =
                a.spawn(KeyedSpec.of(Where::new), SpawnOptions.named("keys")).forKey("k");
        key.call("?", String.class);
        CompletableFuture<ExitStatus> end = a.whenExited(key);

        server.ctl(
                "lease", "revoke", server.ctl("lease", "list").lines().toList().getLast());

        assertThat(within(end).kind()).isEqualTo(ExitStatus.Kind.KILLED);
        assertThat(key.withTimeout(Duration.ofMinutes(1)).call("?", String.class))
                .isEqualTo(a.name());
    }

    @Test
    void writesThatAFullEtcdRefusesAreReported() {
        server.close();
        server = EtcdServer.start(folder, "--quota-backend-bytes=262144");
        ActorNode a = join("a");
        eventually(() -> assertThatThrownBy(() -> server.ctl("put", "ballast", "x".repeat(100_000)))
                .hasMessageContaining("space exceeded"));

        a.spawn(KeyedSpec.of(Where::new), SpawnOptions.named("keys"));

        eventually(() ->
                assertThat(ClusterSpi.of(a).problem()).get().asString().contains("cannot write", "space exceeded"));
        eventually(() -> assertThat(logged("cannot write")).hasSize(1));
        server.close();
        server.start();
        eventually(() -> assertThat(logged("is connected to etcd")).isNotEmpty());
    }

    @Test
    void aLeaderOfEtcdThatFreezesCostsNoNodeItsLease() {
        List<String> peers = Stream.generate(() -> "http://127.0.0.1:" + Ports.free())
                .limit(3)
                .toList();
        String all = IntStream.range(0, 3)
                .mapToObj(i -> "e" + i + "=" + peers.get(i))
                .collect(Collectors.joining(","));
        List<EtcdServer> members = IntStream.range(0, 3)
                .mapToObj(i -> new EtcdServer(
                        List.of(),
                        folder.resolve("e" + i),
                        "http://127.0.0.1:" + Ports.free(),
                        List.of(
                                "--name=e" + i,
                                "--initial-cluster=" + all,
                                "--listen-peer-urls=" + peers.get(i),
                                "--initial-advertise-peer-urls=" + peers.get(i))))
                .toList();
        try {
            members.forEach(EtcdServer::launch);
            members.forEach(EtcdServer::awaitReady);
            Etcd three = Etcd.at(members.stream().map(EtcdServer::url).toArray(String[]::new));
            List<ActorNode> nodes = new ArrayList<>();
            // Spread over a period of renewal, so that some renew before there is a new leader.
            await().pollInSameThread()
                    .pollInterval(Duration.ofMillis(100))
                    .atMost(Duration.ofMinutes(1))
                    .until(() -> nodes.add(join("n" + nodes.size(), three)) && nodes.size() == 24);
            Map<Boolean, List<EtcdServer>> byLead = members.stream()
                    .collect(Collectors.partitioningBy(member -> member.metric("etcd_server_is_leader") == 1));

            Programs.signal(byLead.get(true).getFirst().process(), "STOP");
            long frozen = System.nanoTime();

            await().atMost(Duration.ofMinutes(1)).until(() -> System.nanoTime() - frozen > 12e9); // longer than a lease
            assertThat(logged("has lost its lease")).isEmpty();
            byLead.get(false).getFirst().ctl("put", ITEM + "later", "x");
            eventually(() ->
                    assertThat(nodes).allMatch(node -> node.cluster().config().containsKey("later")));
        } finally {
            members.forEach(EtcdServer::close);
        }
    }

    @Test
    void aNodeClosesWhileEtcdIsDown() {
        ActorNode a = join("a");
        a.spawn(KeyedSpec.of(Where::new), SpawnOptions.named("keys"))
                .forKey("k")
                .call("?", String.class);
        server.close();

        a.close();

        assertThat(a.stats().processes()).isZero();
    }
}
