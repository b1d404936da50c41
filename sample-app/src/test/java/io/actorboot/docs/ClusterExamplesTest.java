package io.actorboot.docs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.cluster.Cluster;
import io.actorboot.cluster.ClusterEvent;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.etcd.Etcd;
import io.actorboot.etcd.testing.EtcdServer;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnEvent;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestCluster;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.yaml.snakeyaml.Yaml;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

@ExtendWith(OutputCaptureExtension.class)
@Tag("long")
class ClusterExamplesTest {

    @TempDir
    Path folder;

    private final List<ConfigurableApplicationContext> contexts = new ArrayList<>();
    private EtcdServer etcd;

    @BeforeEach
    void startEtcd() {
        etcd = EtcdServer.start(folder);
    }

    @AfterEach
    void stop() {
        contexts.forEach(ConfigurableApplicationContext::close);
        if (etcd != null) {
            etcd.close();
        }
    }

    private static List<String> yaml(String page) throws IOException {
        return ManualTest.blocks(ManualTest.ROOT.resolve("docs/" + page), "yaml");
    }

    private ConfigurableApplicationContext join(String name, Class<?>... classes) throws IOException {
        List<String> blocks = yaml("cluster.md");
        String settings = blocks.get(0).replace("jdbc: { enabled: true }", "etcd.endpoints: " + etcd.url())
                + blocks.get(1).replace("actor:\n", "")
                + "  node.name: %s\n  network: { cookie: for a test, acceptors: [{ port: 0 }] }\n".formatted(name);
        contexts.add(ExamplesTest.start(
                settings,
                Stream.concat(Stream.of(NetworkExamplesTest.Codecs.class), Stream.of(classes))
                        .toArray(Class<?>[]::new)));
        return contexts.getLast();
    }

    @Test
    void aSingletonAndALeaderMoveWhenTheirNodeCloses(CapturedOutput output) throws IOException {
        ConfigurableApplicationContext one = join("one", TicketActor.class, Importer.class);
        String first = one.getBean(Tickets.class).next();
        Tickets tickets = join("two", TicketActor.class, Importer.class).getBean(Tickets.class);
        join("three", TicketActor.class, Importer.class, Membership.class);
        await().until(() ->
                etcd.keys("/actorboot/cluster/production/elections/imports/").size() == 3);
        assertThat(tickets.next()).isEqualTo(first.replace("-1", "-2"));

        one.close();

        assertThat(tickets.next()).endsWith("-1").isNotEqualTo(first);
        await().untilAsserted(() -> assertThat(output).contains("I import in term"));
        await().untilAsserted(() -> assertThat(Membership.LOST).anyMatch(name -> name.startsWith("one@")));
    }

    @Test
    void aRoleReachesANodeThatIsNotDrainedAndAPutIsAProperty() throws IOException {
        ConfigurableApplicationContext one = join("one");
        ConfigurableApplicationContext two = join("two");
        ActorNode node = two.getBean(ActorNode.class);
        Counter anywhere = node.cluster().role("billing", "api").as(Counter.class);
        Counter blue = node.cluster().role("billing", "api", "blue").as(Counter.class);

        node.cluster().setWeight("billing", 0);
        etcd.ctl("put", "/actorboot/config/global/shop.limit", "int:5");

        await().until(() -> node.cluster().instances("billing").getLast().weight() == 0);
        anywhere.add(1);
        blue.add(1);
        assertThat(one.getBean(Counter.class).add(0)).isEqualTo(2);
        await().until(() -> "5".equals(two.getEnvironment().getProperty("shop.limit")));
    }

    @Test
    void aWalletIsFencedOffByALaterToken() throws IOException {
        ConfigurableApplicationContext one = join("one", Wallet.class);
        JdbcClient db = one.getBean(JdbcClient.class);
        db.sql("create table wallet as select 'ada' id, 5 cents, 0 token").update();
        ActorRef wallet = one.getBean(ActorNode.class).ref("wallet").forKey("ada");
        assertThat(wallet.call(2L, Long.class)).isEqualTo(7);

        db.sql("update wallet set token = token + 1").update();

        assertThatThrownBy(() -> wallet.call(2L, Long.class)).hasMessageContaining("a later owner");
        assertThat(db.sql("select cents from wallet").query(Long.class).single())
                .isEqualTo(7);
    }

    @Test
    void withoutSpring() {
        String cookie = "for a test";
        String endpoint = etcd.url();
        ActorNode node = ActorNode.builder("one@localhost")
                .network(NetworkSpec.enabled(cookie))
                .cluster(ClusterSpec.named("production").withCoordinator(Etcd.at(endpoint)))
                .start();
        try (node) {
            assertThat(etcd.keys("/actorboot/cluster/production/nodes/")).hasSize(1);
        }
    }

    @Test
    void theVariablesOfTheDeploymentMakeANodeWhoseProbesOutliveEtcd() throws Exception {
        JsonNode manifest = JsonMapper.shared()
                .valueToTree(new Yaml().load(yaml("kubernetes.md").getFirst()));
        Map<String, Object> variables = new HashMap<>();
        for (JsonNode variable : manifest.findValue("env")) {
            variables.put(
                    variable.get("name").asString(),
                    variable.path("value")
                            .asString("from the cluster")
                            .replace("$(POD_NAME)", "shop-7d9c5b-x2k4q")
                            .replace("$(POD_IP)", "127.0.0.1")
                            .replaceAll("http://[^,]+", etcd.url()));
        }
        StandardEnvironment environment = new StandardEnvironment();
        String system = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
        environment.getPropertySources().replace(system, new SystemEnvironmentPropertySource(system, variables));
        contexts.add(new SpringApplicationBuilder(ExamplesTest.App.class, NetworkExamplesTest.Codecs.class)
                .environment(environment)
                .properties("actor.cluster.etcd.lease-ttl=2s")
                .run("--spring.config.name=none", "--server.port=0", "--server.address=127.0.0.1"));
        await().untilAsserted(() -> assertThat(etcd.keys("/actorboot/cluster/default/nodes/"))
                .singleElement(InstanceOfAssertFactories.STRING)
                .endsWith("/shop-7d9c5b-x2k4q@127.0.0.1"));

        etcd.close();

        await().atMost(Duration.ofSeconds(30)).until(() -> statusOf("/actuator/health") == 503);
        assertThat(manifest.findValues("httpGet"))
                .map(probe -> statusOf(probe.get("path").asString()))
                .containsExactly(200, 200, 200);
    }

    private int statusOf(String path) throws IOException, InterruptedException {
        String port = contexts.getLast().getEnvironment().getProperty("local.server.port");
        try (HttpClient client = HttpClient.newHttpClient()) {
            HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                    .build();
            return client.send(request, HttpResponse.BodyHandlers.discarding()).statusCode();
        }
    }

    @Test
    void aTestCluster() {
        try (TestCluster cluster = TestCluster.start()) {
            SimulatedNode one = cluster.add(ActorNode.builder("one").cluster(ClusterSpec.defaults()));
            SimulatedNode two = cluster.add(ActorNode.builder("two").cluster(ClusterSpec.defaults()));
            one.spawn(KeyedSpec.of(Whereabouts::new), SpawnOptions.named("carts"));
            ActorRef carts = two.spawn(KeyedSpec.of(Whereabouts::new), SpawnOptions.named("carts"));

            cluster.crash(one);
            cluster.advanceTime(Duration.ofSeconds(12));

            assertThat(carts.forKey("ada").call("where?", String.class)).isEqualTo("two@localhost");
        }
    }

    @ActorComponent("membership")
    static class Membership {
        static final Queue<String> LOST = new ConcurrentLinkedQueue<>();

        @OnEvent(topic = Cluster.TOPIC)
        void onNodeLeft(ClusterEvent.NodeLeft left) {
            LOST.add(left.node());
        }
    }

    static class Whereabouts implements Actor {
        @Override
        public Object onCall(ActorContext ctx, Object request) {
            return ctx.node().name();
        }
    }
}
