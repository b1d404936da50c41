package io.actorboot.spring.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.etcd.testing.EtcdServer;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spi.cluster.ClusterStatus;
import io.actorboot.spring.network.Networks;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/** The routes' target is a key, which the cluster may place on any node. */
class ShardedTargetTest {

    @TempDir
    Path folder;

    private static ConfigurableApplicationContext join(
            EtcdServer etcd, String name, WebApplicationType stack, String... more) {
        return new SpringApplicationBuilder(WebApp.class)
                .web(stack)
                .properties(Networks.node(
                        name,
                        "server.port=0",
                        "server.address=127.0.0.1",
                        "actor.cluster.etcd.endpoints=" + etcd.url()))
                .properties(more)
                .run();
    }

    private static Map<String, WebTestBase.Client> connect(Collection<String> rooms) {
        Map<String, WebTestBase.Client> clients = new HashMap<>();
        for (String room : rooms) {
            WebTestBase.Client client = new WebTestBase.Client("/rooms/" + room);
            assertThat(client.next()).isEqualTo("welcome to " + room + ", nobody");
            assertEchoes(client);
            clients.put(room, client);
        }
        return clients;
    }

    private static void assertEchoes(WebTestBase.Client client) {
        client.socket.sendText("hello", true).join();
        assertThat(client.next()).isEqualTo("hello");
    }

    @Test
    void aClientReachesItsKeyOnAnyNodeAndIsClosedWhenThatMoves() {
        List<String> rooms = IntStream.range(0, 12).mapToObj(i -> "r" + i).toList();
        String route = "actor.web.routes[0].";
        try (EtcdServer etcd = EtcdServer.start(folder);
                ConfigurableApplicationContext front = join(
                        etcd,
                        "front",
                        WebApplicationType.REACTIVE,
                        route + "path=/rooms/{room}",
                        route + "type=websocket",
                        route + "target=room",
                        route + "key={room}")) {
            WebTestBase.port = front.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
            Map<String, WebTestBase.Client> clients = connect(rooms);
            List<String> moved;

            try (ConfigurableApplicationContext back = join(etcd, "back", WebApplicationType.NONE)) {
                String shards = "/actorboot/cluster/default/shards/room/";
                WebTestBase.eventually(
                        () -> assertThat(etcd.ctl("get", "--prefix", shards)).contains("node=back%40"));
                Function<String, String> home = room -> etcd.ctl(
                        "get", "--print-value-only", shards + "%03d".formatted((room.hashCode() * 0x9E3779B9) >>> 24));
                ClusterSpi cluster = ClusterSpi.of(front.getBean(ActorNode.class));
                WebTestBase.eventually(
                        () -> assertThat(cluster.status().orElseThrow().keyedActors())
                                .filteredOn(actor -> actor.name().equals("room"))
                                .flatMap(ClusterStatus.ShardOwners::shards)
                                .hasSize(256)
                                .noneMatch(ClusterStatus.ShardOwner::isMoving));
                moved = rooms.stream()
                        .filter(room -> !home.apply(room).startsWith("node=front"))
                        .toList();
                assertThat(moved).hasSizeBetween(1, rooms.size() - 1);

                moved.forEach(room ->
                        assertThat(clients.remove(room).next()).asString().startsWith("close 10"));
                clients.values().forEach(ShardedTargetTest::assertEchoes);
                clients.putAll(connect(moved));
            }

            moved.forEach(
                    room -> assertThat(clients.get(room).next()).asString().startsWith("close 10"));
            connect(moved);
        }
    }
}
