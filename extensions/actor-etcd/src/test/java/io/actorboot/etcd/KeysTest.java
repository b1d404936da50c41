package io.actorboot.etcd;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.cluster.ClusterEvent;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.supervision.KeyedSpec;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What nodes write to etcd, and make of what they find there. */
class KeysTest extends EtcdTestBase {

    @Test
    void nodesFindEachOtherAndLeaveNoKeyBehind() {
        ActorNode a = join("a");
        ActorNode b = join("b");
        a.spawn(Where::new, SpawnOptions.named("where"));

        assertThat(b.ref("where", a.name()).call("?", String.class)).isEqualTo(a.name());
        awaitNodes(a, "a", "b");
        assertThat(server.ctl("get", "--print-value-only", ROOT + "nodes/a@localhost"))
                .isEqualTo("format=1&ttl=10&leaving=false&stack=native&host=localhost&port="
                        + a.network().acceptors().getFirst().port() + "&tls=false");
        a.close();
        b.close();
        assertThat(server.keys("/")).isEmpty();
    }

    @Test
    void clustersAndPrefixesShareAnEtcdWithoutSeeingEachOther() {
        ActorNode first = join("a");
        ActorNode second = join("a", ClusterSpec.named("default-2").withCoordinator(etcd()));
        ActorNode third = join("a", etcd().withPrefix("/other"));
        join("b");

        awaitNodes(first, "a", "b");
        awaitNodes(second, "a");
        awaitNodes(third, "a");
        assertThat(server.keys("/other")).containsExactly("/other/cluster/default/nodes/a@localhost");
    }

    @Test
    void anItemComesFromTheFirstOfItsFourKeysAndAPutReachesARunningNode() {
        List<String> keys = List.of(
                "/actorboot/config/global/limit",
                ROOT + "config/*/limit",
                "/actorboot/config/node/a@localhost/limit",
                ROOT + "config/a@localhost/limit");
        List<String> texts = List.of("plain", "bool:true", "float:0.5", "int:7");
        List<Object> values = List.of("plain", true, 0.5, 7L);
        server.ctl("put", ROOT + "config/b@localhost/limit", "of another node");
        server.ctl("put", "/actorboot/cluster/other/config/*/limit", "of another cluster");
        ActorNode a = join("a");
        List<Object> events = eventsOf(a);
        assertThat(a.cluster().config()).isEmpty();

        for (int level = 0; level < 4; level++) {
            Object expected = values.get(level);
            server.ctl("put", keys.get(level), texts.get(level));
            eventually(() -> assertThat(a.cluster().config()).isEqualTo(Map.of("limit", expected)));
        }
        server.ctl("put", keys.getLast(), "int:seven");

        eventually(() -> assertThat(a.cluster().config()).containsEntry("limit", 0.5));
        assertThat(logged("config/a@localhost/limit is ignored"))
                .singleElement()
                .asString()
                .doesNotContain("seven");
        eventually(() -> assertThat(events)
                .filteredOn(ClusterEvent.ConfigChanged.of("limit")::equals)
                .hasSize(5));
    }

    @Test
    void keysThatNoNodeWroteAreReportedAndDoNoHarm() {
        ActorNode a = join("a");
        server.ctl("put", ROOT + "nodes/x@localhost", "%zz");
        server.ctl("put", ROOT + "applications/shop/x@localhost", "weight=much");
        join("b");

        awaitNodes(a, "a", "b");
        assertThat(a.cluster().instances("shop")).isEmpty();
        assertThat(logged("nodes/x@localhost is ignored")).isNotEmpty();
        assertThat(logged("shop/x@localhost is ignored")).isNotEmpty();
    }

    @Test
    void messagesToKeysOnOtherNodesAskNothingOfEtcd() {
        ClusterSpec spec = ClusterSpec.defaults().withCoordinator(etcd().withLeaseTtl(Duration.ofMinutes(10)));
        ActorNode hidden = join("hidden", spec, NetworkSpec.hidden("a cookie for tests"));
        ActorNode owner = join("owner", spec);
        owner.spawn(KeyedSpec.of(Where::new), SpawnOptions.named("keys"));
        ActorRef keys = hidden.spawn(KeyedSpec.of(Where::new), SpawnOptions.named("keys"));
        eventually(() -> assertThat(server.keys(ROOT + "shards/keys/")).hasSize(256));
        assertThat(server.ctl("get", "--print-value-only", ROOT + "shards/keys/000"))
                .isEqualTo("node=owner%40localhost");
        assertThat(server.ctl("get", "--print-value-only", ROOT + "hosts/keys/owner@localhost"))
                .isEqualTo("leaving=false");
        double before = server.metric("grpc_server_msg_received_total.*");

        for (int key = 0; key < 2_000; key++) {
            assertThat(keys.forKey("k" + key).call("?", String.class)).isEqualTo(owner.name());
        }

        assertThat(server.metric("grpc_server_msg_received_total.*"))
                .isEqualTo(before)
                .isPositive();
    }
}
