package io.actorboot.spring.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.net.EmbeddedRegistrar;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Flags;
import io.actorboot.remote.Network;
import io.actorboot.remote.NotAllowedException;
import io.actorboot.remote.PeerInfo;
import io.actorboot.remote.Registrar;
import io.actorboot.remote.RemoteNode;
import io.actorboot.spring.autoconfigure.ActorAutoConfiguration;
import io.actorboot.spring.autoconfigure.ActorMetricsAutoConfiguration;
import io.actorboot.spring.autoconfigure.ActorNetworkAutoConfiguration;
import io.actorboot.spring.internal.setup.ActorSetupException;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.ssl.SslAutoConfiguration;
import org.springframework.boot.ssl.SslBundleRegistry;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;

class NetworkPropertiesTest {

    private static final ApplicationContextRunner RUNNER = new ApplicationContextRunner()
            .withConfiguration(AutoConfigurations.of(
                    ActorAutoConfiguration.class,
                    ActorNetworkAutoConfiguration.class,
                    ActorMetricsAutoConfiguration.class,
                    SslAutoConfiguration.class))
            .withBean(Billing.MoneyCodec.class)
            .withPropertyValues("actor.network.message-packages=io.actorboot.spring.network");

    private static void both(String[] billing, String[] shop, BiConsumer<ApplicationContext, ApplicationContext> test) {
        RUNNER.withUserConfiguration(Billing.LedgerActor.class, Billing.Report.class)
                .withPropertyValues(Networks.node("billing", billing))
                .run(first -> RUNNER.withUserConfiguration(Billing.Audit.class)
                        .withPropertyValues(Networks.node("shop", shop))
                        .run(second -> test.accept(first, second)));
    }

    private static String[] set(String... properties) {
        return Stream.of(properties)
                .map(property -> property.startsWith("spring.") ? property : "actor." + property)
                .toArray(String[]::new);
    }

    private static ActorNode nodeOf(ApplicationContext context) {
        return context.getBean(ActorNode.class);
    }

    private static void eventually(ThrowingRunnable assertion) {
        Awaitility.await()
                .pollInterval(Duration.ofMillis(10))
                .atMost(Duration.ofSeconds(30))
                .untilAsserted(assertion);
    }

    @Test
    void byDefaultItIsDisabledAndEachAutoConfigurationBacksOff() {
        RUNNER.run(context -> assertThat(nodeOf(context).network().mode()).isEqualTo(Network.Mode.DISABLED));
        RUNNER.withPropertyValues("actor.enabled=false")
                .run(context -> assertThat(context).doesNotHaveBean("actorNetworkLifecycle"));
    }

    @Test
    void contractsScannedTypesCodecBeansAndEventsCrossWithNoFurtherSetting() {
        both(set(), set(), (billing, shop) -> {
            ActorRef ledger = nodeOf(shop).ref("ledger", "billing");

            assertThat(ledger.as(Billing.Ledger.class).book("c1", 5).total().cents)
                    .isEqualTo(5);
            assertThat(ledger.as(Billing.Ledger.class).later().block().customer())
                    .isEqualTo("later");
            assertThat(ledger.call(new Billing.OnlyScanned("x"), Object.class)).isEqualTo(new Billing.OnlyScanned("x"));
            eventually(() ->
                    assertThat(nodeOf(shop).ref("audit").call(0, Object.class)).isEqualTo(List.of("booked c1")));
        });
    }

    @Test
    void aSpawnIsAllowedInThePropertiesAndACronJobCanAskForIt() {
        String[] job =
                set("cron.nightly.schedule=0 3 1 1 *", "cron.nightly.target=sales-report", "cron.nightly.node=billing");
        both(
                set("network.allow-spawn.salesreport=shop@localhost", "network.allow-application-start.any=*"),
                job,
                (billing, shop) -> {
                    nodeOf(shop).cron().runNow("nightly");

                    eventually(() -> assertThat(nodeOf(shop).ref("audit").call(0, Object.class))
                            .isEqualTo(List.of("cron ran")));
                    RemoteNode remote = nodeOf(shop).network().node("billing");
                    assertThatThrownBy(() -> remote.spawn("ledger", SpawnOptions.defaults()))
                            .isInstanceOf(NotAllowedException.class);
                    assertThatThrownBy(() -> remote.startApplication("any"))
                            .hasMessageContaining("no application called 'any'");
                });
    }

    @Test
    void routesAcceptorsFlagsAndLimitsAreBound() {
        both(
                set(
                        "network.flags.inspection=true",
                        "network.acceptors[0].flags.spawn=false",
                        "network.links=4",
                        "network.max-message-size=100KB"),
                set(
                        "network.routes[0].match=billing@.*",
                        "network.routes[0].names.bücher=ledger",
                        "network.routes[0].flags.relay=true",
                        "network.compression.algorithm=lz4"),
                (billing, shop) -> {
                    ActorRef books = nodeOf(shop).ref("bücher", "billing");
                    assertThat(books.call("a".repeat(90_000), String.class)).hasSize(90_000);

                    PeerInfo peer = nodeOf(shop).network().peers().getFirst();
                    assertThat(peer.theirFlags())
                            .isEqualTo(
                                    Flags.defaults().with(Flag.INSPECTION, true).with(Flag.SPAWN, false));
                    assertThat(peer.ourFlags().has(Flag.RELAY)).isTrue();
                    assertThat(peer.links()).isEqualTo(4);
                    assertThat(peer.bytesOut()).isLessThan(10_000);
                    assertThatThrownBy(() -> books.send(new byte[110_000])).isInstanceOf(BadMessageException.class);
                });
    }

    @Test
    void theDevelopmentSettingsGiveTlsAndTheEnvironmentCanBeShared() {
        both(
                set("network.self-signed=true", "network.allow-spawn.ledger=*"),
                set(
                        "network.self-signed=true",
                        "network.skip-verification=true",
                        "network.share-env=true",
                        "node.env.region=eu"),
                (billing, shop) -> {
                    nodeOf(billing).registerFactory("plain", () -> new Actor() {
                        @Override
                        public Object onCall(ActorContext ctx, Object request) {
                            return ctx.env().list();
                        }
                    });
                    nodeOf(billing).network().allowSpawn("plain");
                    RemoteNode remote = nodeOf(shop).network().connect("billing");

                    assertThat(remote.connection().orElseThrow().tls()).isTrue();
                    assertThat(remote.spawn("plain", SpawnOptions.defaults()).call("env", Object.class))
                            .isEqualTo(Map.of("region", "eu"));
                });
    }

    @Test
    void aRegistrarBeanIsTheNodesUnlessARouteNamesIt() {
        Registrar own = EmbeddedRegistrar.onPort(1).withServing(false);
        ApplicationContextRunner runner = RUNNER.withBean("own", Registrar.class, () -> own)
                .withPropertyValues(set("network.mode=hidden", "network.cookie=c"));

        runner.run(context -> assertThat(nodeOf(context).network().registrar()).containsSame(own));
        runner.withPropertyValues(set("network.routes[0].match=.*", "network.routes[0].registrar=own"))
                .run(context -> {
                    assertThat(nodeOf(context).network().registrar().orElseThrow())
                            .isNotSameAs(own);
                    assertThat(nodeOf(context).network().routes().getFirst().registrar())
                            .containsSame(own);
                });
    }

    @Test
    void theMetersFollowTheConnections() {
        both(set(), set(), (billing, shop) -> {
            MeterRegistry registry = new SimpleMeterRegistry();
            billing.getBean("actorNetworkMetrics", MeterBinder.class).bindTo(registry);

            nodeOf(shop).ref("ledger", "billing").call("a".repeat(5_000), String.class);

            eventually(() -> assertThat(registry.find("actor.remote.bytes")
                            .tags("node", "shop@localhost", "direction", "in")
                            .functionCounters())
                    .singleElement()
                    .matches(counter -> counter.count() > 5_000));
            assertThat(registry.get("actor.remote.nodes").gauge().value()).isOne();
            assertThat(registry.get("actor.remote.messages")
                            .tag("direction", "out")
                            .functionCounter()
                            .count())
                    .isPositive();
            assertThat(registry.get("actor.remote.uptime")
                            .tag("node", "shop@localhost")
                            .timeGauge()
                            .value())
                    .isNotNegative();
            nodeOf(shop).close();
            eventually(() -> assertThat(registry.getMeters())
                    .map(meter -> meter.getId().getName())
                    .containsExactlyInAnyOrder("actor.remote.nodes", "actor.remote.lost"));
        });
    }

    @Test
    void mutualTlsComesFromABundleAndAReloadedOneServesNewConnections(@TempDir Path folder) throws Exception {
        String[] bundles = Stream.concat(bundle(folder, "cluster"), bundle(folder, "renewed"))
                .toArray(String[]::new);
        String[] server = Stream.concat(
                        Stream.of(bundles),
                        Stream.of(set("network.acceptors[0].ssl-bundle=cluster", "network.client-auth=true")))
                .toArray(String[]::new);
        String[] client = Stream.concat(
                        Stream.of(bundles),
                        Stream.of(set(
                                "network.ssl-bundle=cluster",
                                "network.routes[0].match=billing@.*",
                                "network.routes[0].server-name=localhost")))
                .toArray(String[]::new);
        both(server, client, (billing, shop) -> {
            RemoteNode remote = nodeOf(shop).network().connect("billing");
            assertThat(remote.connection().orElseThrow().tls()).isTrue();

            renew(billing);
            remote.disconnect();
            assertThatThrownBy(() -> nodeOf(shop).network().connect("billing")).hasMessageContaining("certificate");
            renew(shop);
            eventually(() -> assertThatCode(() -> nodeOf(shop).network().connect("billing"))
                    .doesNotThrowAnyException());
        });
    }

    /** As Boot's file watcher does. */
    private static void renew(ApplicationContext context) {
        context.getBean(SslBundleRegistry.class)
                .updateBundle("cluster", context.getBean(SslBundles.class).getBundle("renewed"));
    }

    private static Stream<String> bundle(Path folder, String name) throws Exception {
        Path file = folder.resolve(name + ".p12");
        String keytool =
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
        assertThat(new ProcessBuilder(
                                keytool,
                                "-genkeypair",
                                "-keyalg",
                                "EC",
                                "-dname",
                                "CN=" + name,
                                "-ext",
                                "san=dns:localhost",
                                "-keystore",
                                file.toString(),
                                "-storepass",
                                "secret")
                        .start()
                        .waitFor())
                .isZero();
        return Stream.of("keystore", "truststore")
                .map(store -> "spring.ssl.bundle.jks." + name + "." + store)
                .flatMap(prefix -> Stream.of(prefix + ".location=" + file.toUri(), prefix + ".password=secret"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            cookie=                          | actor.network.cookie is not set
            cookie=${NOT_SET}                | placeholder with no value
            links=0                          | actor.network.links is not valid
            heartbeat=0                      | actor.network.heartbeat is not valid
            max-message-size=1KB             | actor.network.max-message-size is not valid
            compression.level=12             | from 1 to 9
            mode=hidden                      | hidden node accepts nothing
            ssl-bundle=missing               | 'missing'
            client-auth=true                 | client-auth needs an ssl-bundle with a trust store
            skip-verification=true           | skip-verification needs TLS
            acceptors[0].port=70000          | acceptors[0] is not valid: the port
            acceptors[0].stack=other         | no network stack is called 'other'
            routes[0].port=1                 | routes[0] is not valid: it needs a pattern
            routes[0].match=(                | routes[0] is not valid
            allow-spawn.ledger=@             | allow-spawn.ledger is not valid
            """)
    void aMistakeStopsTheStartWithItsCause(String property, String cause) {
        RUNNER.withPropertyValues(Networks.node("shop", "actor.network." + property))
                .run(context -> {
                    Throwable failure = context.getStartupFailure();
                    assertThat(Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                                    .filter(ActorSetupException.class::isInstance))
                            .singleElement(InstanceOfAssertFactories.THROWABLE)
                            .hasMessageContaining(cause);
                });
    }
}
