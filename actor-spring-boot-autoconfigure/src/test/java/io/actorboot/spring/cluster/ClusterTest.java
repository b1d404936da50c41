package io.actorboot.spring.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import io.actorboot.ActorContext;
import io.actorboot.ActorContract;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.Request;
import io.actorboot.cluster.Cluster;
import io.actorboot.cluster.ClusterEvent;
import io.actorboot.cron.Cron;
import io.actorboot.etcd.testing.EtcdServer;
import io.actorboot.net.testing.Ports;
import io.actorboot.net.testing.SelfSigned;
import io.actorboot.remote.Network;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnCron;
import io.actorboot.spring.OnEvent;
import io.actorboot.spring.OnStart;
import io.actorboot.spring.OnStop;
import io.actorboot.spring.internal.config.ActorProperties;
import io.actorboot.spring.internal.setup.ActorSetupException;
import io.actorboot.spring.network.Networks;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;

/** Applications that were written for one node, on several. */
@Tag("long")
class ClusterTest {

    private static final List<String> JOURNAL = new CopyOnWriteArrayList<>();

    @TempDir
    Path folder;

    private final List<ConfigurableApplicationContext> contexts = new ArrayList<>();
    private EtcdServer etcd;

    @BeforeEach
    void startEtcd() {
        JOURNAL.clear();
        etcd = EtcdServer.start(folder);
    }

    @AfterEach
    void stop() {
        contexts.forEach(ConfigurableApplicationContext::close);
        if (etcd != null) {
            etcd.close();
        }
    }

    private ConfigurableApplicationContext run(List<Class<?>> classes, String... properties) {
        contexts.add(new SpringApplicationBuilder(App.class)
                .sources(classes.toArray(Class<?>[]::new))
                .web(WebApplicationType.NONE)
                .properties("actor.network.cookie=a cookie for tests", "actor.network.acceptors[0].port=0")
                .properties(properties)
                .run());
        return contexts.getLast();
    }

    private ConfigurableApplicationContext join(String name, List<Class<?>> classes, String... more) {
        return run(
                classes,
                Stream.concat(
                                Stream.of("actor.node.name=" + name, "actor.cluster.etcd.endpoints=" + etcd.url()),
                                Stream.of(more))
                        .toArray(String[]::new));
    }

    private static ActorNode node(ApplicationContext context) {
        return context.getBean(ActorNode.class);
    }

    private static Set<String> homes(ApplicationContext context) {
        return IntStream.range(0, 40)
                .mapToObj(key -> node(context)
                        .ref("cart")
                        .forKey("k" + key)
                        .call(new Add("pen"))
                        .node())
                .collect(Collectors.toSet());
    }

    private static void eventually(ThrowingRunnable assertion) {
        await().pollInterval(Duration.ofMillis(10))
                .atMost(Duration.ofSeconds(30))
                .untilAsserted(assertion);
    }

    @Test
    void keysAreSpreadAndTheirMessagesAndRejectionsCrossWithNoAnnotation() {
        ApplicationContext a = join("a", List.of(Cart.class));
        ConfigurableApplicationContext b = join("b", List.of(Cart.class));

        eventually(() -> assertThat(homes(a)).containsOnly("a@localhost", "b@localhost"));
        for (int key = 0; key < 40; key++) {
            ActorRef cart = node(a).ref("cart").forKey("k" + key);
            assertThat(cart.call(new Add("pen")).token()).isPositive();
            assertThatThrownBy(() -> cart.call(new Add("nothing"))).isInstanceOf(SoldOut.class);
        }
        b.close();
        assertThat(homes(a)).containsOnly("a@localhost");
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void theStartWarnsOfAContractsTypeThatCannotCross(CapturedOutput output) {
        join("a", List.of(Translator.class));

        assertThat(output)
                .contains(
                        "Phrase is a parameter of",
                        "will not reach a process on another node",
                        "java.util.regex.Pattern");
    }

    @Test
    void aComponentThatIsNotShardedKeepsItsKeys() {
        ApplicationContext a = join("a", List.of(Cart.class), "actor.components.cart.sharded=false");
        join("b", List.of(Cart.class), "actor.components.cart.sharded=false");

        assertThat(homes(a)).containsOnly("a@localhost");
        assertThat(etcd.keys("/actorboot/cluster/default/hosts/")).isEmpty();
    }

    @Test
    void aSingletonRunsOnceIsInjectedOnEveryNodeAndMovesWithoutAFailedCall() {
        ConfigurableApplicationContext a = join("a", List.of(Chief.class));
        assertThat(a.getBean(Boss.class).where()).isEqualTo("a@localhost");
        Boss fromB = join("b", List.of(Chief.class)).getBean(Boss.class);
        assertThat(fromB.where()).isEqualTo("a@localhost");
        eventually(() ->
                assertThat(etcd.keys("/actorboot/cluster/default/singletons/")).hasSize(2));

        CompletableFuture<Void> closed = CompletableFuture.runAsync(a::close);
        while (!closed.isDone()) {
            fromB.where();
        }

        assertThat(fromB.where()).isEqualTo("b@localhost");
        assertThat(JOURNAL).containsExactly("+a@localhost", "-a@localhost", "+b@localhost");
    }

    @Test
    void aHiddenNodeReachesKeysAndSingletonsButOwnsNone() {

        ApplicationContext hidden = new SpringApplicationBuilder(App.class, Chief.class, Cart.class)
                .web(WebApplicationType.NONE)
                .properties("actor.network.cookie=a cookie for tests", "actor.network.mode=hidden")
                .properties("actor.node.name=hidden", "actor.cluster.etcd.endpoints=" + etcd.url())
                .initializers(contexts::add)
                .run();
        join("a", List.of(Chief.class, Cart.class));

        assertThat(homes(hidden)).containsOnly("a@localhost");
        assertThat(hidden.getBean(Boss.class).where()).isEqualTo("a@localhost");
        assertThat(node(hidden).cluster().nodes()).containsExactly("a@localhost");
    }

    @Test
    void onANodeOfItsOwnTheSameComponentsNeedNothing() {
        ApplicationContext alone = run(List.of(Chief.class, Cart.class, Listener.class), "actor.node.name=a");

        assertThat(node(alone).network().mode()).isEqualTo(Network.Mode.DISABLED);
        assertThat(alone.getBean(Boss.class).where()).isEqualTo("a@localhost");
        assertThat(homes(alone)).containsOnly("a@localhost");
        assertThat(node(alone).cluster().nodes()).containsExactly("a@localhost");
    }

    @Test
    void aSingletonsJobsAndMarkedOnesRunOncePerCluster() {
        Cron cron = node(join(
                        "a", List.of(Chief.class, Listener.class), "actor.cron.listener-third.once-per-cluster=true"))
                .cron();

        assertThat(cron.list())
                .filteredOn(job -> job.job().oncePerCluster())
                .map(job -> job.job().name())
                .containsExactlyInAnyOrder("chief-report", "listener-first", "listener-third");
        eventually(
                () -> assertThat(etcd.keys("/actorboot/cluster/default/cron/")).hasSize(3));
    }

    @Test
    void etcdsValuesArePropertiesAboveFilesFromTheStartAndWhileItRuns() {
        etcd.ctl("put", "/actorboot/config/global/actor.node.call-timeout", "7s");
        etcd.ctl("put", "/actorboot/config/global/actor.cluster.name", "ignored");
        etcd.ctl("put", "/actorboot/config/node/a@localhost/shop.limit", "int:5");
        ApplicationContext a = join("a", List.of(Listener.class), "shop.limit=1");

        assertThat(a.getBean(ActorProperties.class).node().callTimeout()).hasSeconds(7);
        assertThat(node(a).cluster().name()).isEqualTo("default");
        assertThat(a.getEnvironment().getProperty("shop.limit")).isEqualTo("5");
        etcd.ctl("put", "/actorboot/config/node/a@localhost/shop.limit", "int:6");
        etcd.ctl("del", "/actorboot/config/node/a@localhost/shop.limit");

        eventually(() -> assertThat(JOURNAL).filteredOn("shop.limit"::equals).hasSize(2));
        assertThat(a.getEnvironment().getProperty("shop.limit")).isEqualTo("1");
    }

    @Test
    void healthIsDownWhileTheNodeIsNotRegistered() {
        HealthIndicator health = join("a", List.of(), "actor.cluster.etcd.lease-ttl=2s")
                .getBean("actorsHealthIndicator", HealthIndicator.class);

        etcd.close();
        eventually(() -> assertThat(health.health().toString()).contains("DOWN", "not registered"));
        etcd.start();

        eventually(() -> assertThat(health.health().getStatus()).isEqualTo(Status.UP));
    }

    @Test
    void anSslBundleSecuresTheWayToEtcd() {
        SelfSigned own = SelfSigned.in(folder);
        etcd.close();
        etcd = EtcdServer.guardedBy(own, folder.resolve("secure"));
        etcd.start();

        ApplicationContext a = join(
                "a",
                List.of(),
                "actor.cluster.etcd.ssl-bundle=etcd",
                "spring.ssl.bundle.pem.etcd.truststore.certificate=file:" + own.certificate(),
                "spring.ssl.bundle.pem.etcd.keystore.certificate=file:" + own.certificate(),
                "spring.ssl.bundle.pem.etcd.keystore.private-key=file:" + own.key());

        assertThat(node(a).cluster().nodes()).containsExactly("a@localhost");
    }

    private void assertStops(String setting, String... words) {
        Throwable thrown = catchThrowable(() -> join("a", List.of(), setting.split(" ")));
        while (thrown != null && !(thrown instanceof ActorSetupException)) {
            thrown = thrown.getCause();
        }
        assertThat(thrown).as(setting).hasMessageContainingAll(words);
    }

    @Test
    void aMistakeStopsTheStartWithItsCause() {
        String nowhere = "http://127.0.0.1:" + Ports.free();
        assertStops("actor.cluster.etcd.endpoints=" + nowhere, nowhere, "refused");
        assertStops("actor.cluster.etcd.endpoints=etcd:2379", "actor.cluster.etcd.endpoints", "Write http://");
        assertStops("actor.cluster.etcd.lease-ttl=10", "actor.cluster.etcd.lease-ttl", "10 ms");
        assertStops("actor.cluster.etcd.ssl-bundle=none", "actor.cluster.etcd.ssl-bundle", "'none'");
        assertStops("actor.cluster.etcd.username=me", "username and a password");
        assertStops("actor.cluster.name=a/b", "actor.cluster.name");
        assertStops("actor.cluster.voters=a,b", "not both");
        assertStops("actor.network.mode=disabled", "its network is DISABLED");
        join("a", List.of(), "actor.cluster.etcd.lease-ttl=3s");
        assertStops("actor.cluster.name=default", "a@localhost is in use");
        etcd.ctl("user", "add", "root:top");
        etcd.ctl("user", "grant-role", "root", "root");
        etcd.ctl("auth", "enable");
        assertStops(
                "actor.cluster.etcd.username=root actor.cluster.etcd.password=guess", "invalid user ID or password");
    }

    @Test
    void fixedVotersRunASingletonWithNoEtcd() {
        Map<String, ConfigurableApplicationContext> voters = new HashMap<>();
        for (String name : List.of("v1", "v2", "v3")) {
            voters.put(
                    name + "@localhost",
                    run(
                            List.of(Chief.class),
                            Networks.node(
                                    name,
                                    "actor.cluster.voters=v1,v2,v3",
                                    "actor.cluster.election-timeout=1s",
                                    "actor.node.call-timeout=30s")));
        }
        String first = voters.get("v3@localhost").getBean(Boss.class).where();

        voters.remove(first).close();

        assertThat(voters.values().stream()
                        .map(voter -> voter.getBean(Boss.class).where())
                        .distinct())
                .singleElement()
                .isIn(voters.keySet());
    }

    @EnableAutoConfiguration
    static class App {}

    record Add(String item) implements Request<Added> {}

    record Added(String node, long token) {}

    static final class SoldOut extends CallRejectedException {
        SoldOut(String message) {
            super(message);
        }
    }

    @ActorComponent(name = "cart", instances = Instances.PER_KEY)
    static class Cart {
        @OnCall
        Added add(Add request, ActorContext ctx) {
            if (request.item().equals("nothing")) {
                throw new SoldOut("sold out");
            }
            return new Added(ctx.node().name(), ctx.fencingToken());
        }
    }

    record Phrase(Pattern words) {}

    @ActorContract
    interface Translating {
        void translate(Phrase phrase);
    }

    @ActorComponent(name = "translator", instances = Instances.PER_KEY)
    static class Translator implements Translating {
        @Override
        public void translate(Phrase phrase) {}
    }

    @ActorContract
    interface Boss {
        String where();
    }

    @ActorComponent(name = "chief", instances = Instances.ONE_PER_CLUSTER)
    static class Chief implements Boss {
        private String node;

        @OnStart
        void start(ActorContext ctx) {
            node = ctx.node().name();
            JOURNAL.add("+" + node);
        }

        @Override
        public String where() {
            return node;
        }

        @OnCron("0 0 29 2 *")
        void report() {}

        @OnStop
        void stop() {
            JOURNAL.add("-" + node);
        }
    }

    @ActorComponent("listener")
    static class Listener {
        @OnEvent(topic = Cluster.TOPIC)
        void changed(ClusterEvent.ConfigChanged change) {
            JOURNAL.add(change.item());
        }

        @OnCron(value = "0 0 29 2 *", oncePerCluster = true)
        void first() {}

        @OnCron("0 0 29 2 *")
        void second() {}

        @OnCron("0 0 29 2 *")
        void third() {}
    }
}
