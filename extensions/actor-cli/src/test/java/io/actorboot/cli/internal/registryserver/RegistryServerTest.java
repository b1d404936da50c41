package io.actorboot.cli.internal.registryserver;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.cluster.ClusterEvent;
import io.actorboot.cluster.Coordinator;
import io.actorboot.cron.CronJob;
import io.actorboot.net.CentralRegistry;
import io.actorboot.net.TcpListener;
import io.actorboot.net.spi.RegistryMessage.Hello;
import io.actorboot.net.spi.RegistryMessage.Member;
import io.actorboot.net.testing.Ports;
import io.actorboot.net.testing.RegistrarSuite;
import io.actorboot.net.testing.SelfSigned;
import io.actorboot.spi.BuilderSpi;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spring.autoconfigure.ActorAutoConfiguration;
import io.actorboot.spring.autoconfigure.ActorNetworkAutoConfiguration;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.testing.ManualTime;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.ssl.SslAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

@Tag("long")
class RegistryServerTest extends RegistrarSuite {

    private static final String TOKEN = "a token for these tests";

    private static SelfSigned own;
    private static SSLContext trust;

    private final int port = Ports.free();
    private final Map<String, String> limits = new TreeMap<>();
    private Path file;
    private ReloadingSslContext certificate;
    private RegistryServer registry;

    @BeforeAll
    static void makeCertificate(@TempDir Path folder) throws Exception {
        own = SelfSigned.in(folder);
        trust = own.context(false);
    }

    @BeforeEach
    void startRegistry(@TempDir Path folder) {
        file = folder.resolve("registry.yml");
        write("{}");
        certificate = new ReloadingSslContext(own.certificate(), own.key());
        launch();
    }

    private void launch() {
        registry = RegistryServer.start("127.0.0.1", port, () -> certificate.get(), TOKEN, file);
    }

    @AfterEach
    void stopRegistry() {
        closeMembers();
        registry.close();
    }

    private void write(String text) {
        try {
            Files.move(Files.writeString(file.resolveSibling("next"), text), file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    protected CentralRegistry coordinator() {
        return CentralRegistry.at("127.0.0.1:" + port, TOKEN).withTls(() -> trust);
    }

    @Override
    protected Coordinator hasty() {
        return coordinator().withLeaseTtl(Duration.ofSeconds(2));
    }

    @Override
    protected void setLimit(String cluster, String node, Object value) {
        limits.put(cluster + " " + node, "config: {limit: " + value + "}");
        UnaryOperator<String> section = in -> limits.getOrDefault(in + " null", "config: {}")
                + ", nodes: {a: {%s}, b: {%s}}"
                        .formatted(
                                limits.getOrDefault(in + " a@localhost", ""),
                                limits.getOrDefault(in + " b@localhost", ""));
        write("{%s, clusters: {default: {%s}, other: {%s}}}"
                .formatted(section.apply(null), section.apply("default"), section.apply("other")));
    }

    @Override
    protected void whileItIsDown(Runnable code) {
        registry.close();
        eventually(() -> assertThat(logged("has no connection to the registry")).isNotEmpty());
        code.run();
        launch();
    }

    /** A client that sends only the lines that the test gives it. */
    private SSLSocket raw(byte[]... lines) throws IOException {
        SSLSocket socket = (SSLSocket) trust.getSocketFactory().createSocket("127.0.0.1", port);
        socket.setSoTimeout(30_000);
        for (byte[] line : lines) {
            socket.getOutputStream().write(line);
        }
        return socket;
    }

    private static byte[] hello(String node) {
        return new Hello(1, TOKEN, "default", node, 2).toLine();
    }

    @Test
    void whatKeepsANodeOutStopsItsStartWithTheCause() {
        assertThatThrownBy(() -> join(
                        "a", CentralRegistry.at("127.0.0.1:" + port, "a guess").withTls(() -> trust)))
                .hasMessage("a@localhost cannot use the registry (127.0.0.1:%d): the token is wrong", port);
        assertThatThrownBy(() -> join("a", CentralRegistry.at("127.0.0.1:" + port, TOKEN)))
                .hasMessageContaining("check that its certificate is trusted");
        assertThatThrownBy(() ->
                        join("a", CentralRegistry.at("localhost:" + port, TOKEN).withTls(() -> trust)))
                .hasMessageContaining("matching localhost");
        assertThatThrownBy(() -> join("a", CentralRegistry.at("127.0.0.1:" + Ports.free(), TOKEN)))
                .hasMessageContaining("Connection refused");
        assertThatThrownBy(() -> CentralRegistry.at("https://localhost", TOKEN))
                .hasMessageContaining("host or host:port");
        assertThat(logged("is refused: the token is wrong")).hasSize(1);
        assertThat(logged("a guess")).isEmpty();
    }

    @Test
    void electionsAndPlacementSayThatTheyNeedEtcd() {
        ActorNode a = join("a");
        Consumer<ThrowingCallable> needsEtcd =
                code -> assertThatThrownBy(code).hasStackTraceContaining("that needs etcd");

        needsEtcd.accept(() -> a.spawn(KeyedSpec.of(Where::new), SpawnOptions.named("keys")));
        needsEtcd.accept(() -> a.spawn(ClusterSpi.singleton(KeyedSpec.of(Where::new)), SpawnOptions.named("one")));
        needsEtcd.accept(() -> a.spawn(() -> new Actor() {
            @Override
            public void onStart(ActorContext ctx) {
                ctx.joinElection("lead");
            }
        }));
        needsEtcd.accept(() ->
                a.cron().add(CronJob.sending("job", "0 3 * * *", a.ref("x")).withOncePerCluster(true)));

        assertThat(a.cron().remove("job")).isFalse();
        assertThat(a.spawn(KeyedSpec.of(Where::new).withSharded(false), SpawnOptions.named("keys"))
                        .forKey("k")
                        .call("?", String.class))
                .isEqualTo(a.name());
    }

    @Test
    void aRestartTellsOnlyOfThoseThatHaveReallyGone() {
        ActorNode a = join("a", coordinator().withLeaseTtl(Duration.ofSeconds(4)));
        List<Object> events = eventsOf(a);
        run(join("b"), shop());
        ActorNode c = join("c");
        awaitNodes(a, "a", "b", "c");
        eventually(() -> assertThat(events)
                .contains(
                        ClusterEvent.ApplicationStarted.of("shop", "b@localhost"),
                        ClusterEvent.NodeJoined.of(c.name())));
        events.clear();

        whileItIsDown(() -> {
            c.close();
            assertThat(ClusterSpi.of(a).problem()).isEmpty();
        });

        eventually(() -> assertThat(events).containsExactly(ClusterEvent.NodeLeft.of(c.name())));
        awaitNodes(a, "a", "b");
    }

    @Test
    void afterACrashOfItsOwnNodesRegisterAgain() {
        join("a");

        registry.node().kill(registry.node().ref(ConnectionHandler.NAME));

        eventually(() ->
                assertThat(logged("a@localhost has joined the cluster default")).hasSize(2));
        awaitNodes(join("b"), "a", "b");
    }

    @Test
    void aSilentNodeIsForgottenAndCanWriteOnlyItsOwnKeys() throws IOException {
        ActorNode a = join("a");
        List<Object> events = eventsOf(a);
        String record = "format=1&ttl=2&leaving=false";
        Map<String, String> keys =
                Map.of("nodes/x@localhost", record, "nodes/y@localhost", record, "config/*/limit", "1");

        try (SSLSocket x = raw(hello("x@localhost"), new Member("a@localhost", 1, keys).toLine())) {
            eventually(() -> assertThat(events)
                    .endsWith(ClusterEvent.NodeJoined.of("x@localhost"), ClusterEvent.NodeLeft.of("x@localhost")));
            assertThat(x.getInputStream().readAllBytes()).asString().startsWith("{\"type\":\"welcome\"");
        }

        assertThat(events).noneMatch(event -> event.toString().matches(".*(y@localhost|limit).*"));
        assertThat(actorsOfTheRegistry()).containsOnlyOnce(RegistryState.class);
        a.close();
        eventually(() -> assertThat(actorsOfTheRegistry())
                .contains(ConnectionHandler.class)
                .doesNotContain(RegistryState.class));
    }

    private List<Class<?>> actorsOfTheRegistry() {
        List<Class<?>> classes = new ArrayList<>();
        NodeInspector.of(registry.node()).forEachProcess(process -> classes.add(process.actorClass()));
        return classes;
    }

    @Test
    void damagedLinesHarmNobodyElse() throws IOException {
        ActorNode a = join("a");
        Random random = new Random(1);
        List<String> whole = List.of(
                new String(hello("x@localhost"), UTF_8),
                new String(new Member("x", 1, Map.of("k", "v")).toLine(), UTF_8));
        List<String> others = List.of("null", "[]", "{}", "-1", "1e99", "\"\"", "true", "[".repeat(2_000));
        for (int i = 0; i < 120; i++) {
            List<MatchResult> values = Pattern.compile("\"[^\"]*\"|\\d+")
                    .matcher(whole.get(i % 2))
                    .results()
                    .toList();
            MatchResult hit = values.get(random.nextInt(values.size()));
            String damaged = new StringBuilder(whole.get(i % 2))
                    .replace(hit.start(), hit.end(), others.get(random.nextInt(others.size())))
                    .toString();
            try (SSLSocket client = raw(((i % 2 == 0 ? "" : whole.getFirst()) + damaged + "null\n").getBytes(UTF_8))) {
                assertThat(client.getInputStream().readAllBytes()).asString().contains("\"refused\"");
            }
        }
        try (SSLSocket client = raw(new Hello(2, TOKEN, "default", "x@localhost", 2).toLine())) {
            assertThat(client.getInputStream().readAllBytes()).asString().contains("Upgrade the registry");
        }
        try (SSLSocket client = raw(new byte[70_000])) {
            assertThat(client.getInputStream().read()).isNegative();
        }

        join("b");
        awaitNodes(a, "a", "b");
        assertThat(logged("The registry listens")).hasSize(1);
        assertThat(logged("is refused")).hasSizeBetween(10, 40);
    }

    @Test
    void aBrokenEditIsReportedWithItsLineAndTheLastGoodVersionStays() {
        ActorNode a = join("a");
        write("config:\n  limit: 1\n  gone: soon\n");
        eventually(() -> assertThat(a.cluster().config()).containsEntry("limit", 1L));

        write("config:\n  limit: 2\n   oops: secret\n");

        eventually(() -> assertThat(logged("The last good configuration stays"))
                .singleElement()
                .asString()
                .contains("registry.yml, line 3")
                .doesNotContain("secret"));
        assertThat(join("b").cluster().config()).containsEntry("limit", 1L);
        write("config:\n  limit: 3\n");
        eventually(() -> assertThat(a.cluster().config()).isEqualTo(Map.of("limit", 3L)));
    }

    @Test
    void aFilesBytesArriveAndFollowItsEdits() throws IOException {
        ActorNode a = join("a");
        write("config:\n  logo.file: logo.bin\n");
        eventually(() -> assertThat(logged("logo.bin does not exist")).hasSize(1));

        for (byte[] bytes : List.of(new byte[] {0, -1, '\r'}, new byte[1 << 20])) {
            Files.write(file.resolveSibling("logo.bin"), bytes);
            eventually(() -> assertThat(a.cluster().config().get("logo.file")).isEqualTo(bytes));
        }
    }

    @Test
    void aKeyThatIsCutShortIsNotQuoted() throws IOException {
        List<String> lines = Files.readAllLines(own.key());
        Path half = Files.write(file.resolveSibling("half.pem"), lines.subList(0, lines.size() - 1));

        assertThatThrownBy(() -> new ReloadingSslContext(own.certificate(), half))
                .hasMessageContaining("cannot be used for TLS")
                .hasMessageNotContaining(lines.get(1));
    }

    @Test
    void nodesThatWereAllCutOffDoNotDropEachOtherWhenTheyReturn() {
        AtomicBoolean isCut = new AtomicBoolean();
        Coordinator cuttable = coordinator().withLeaseTtl(Duration.ofSeconds(2)).withTls(() -> {
            if (isCut.get()) {
                throw new IllegalStateException("cut off");
            }
            return trust;
        });
        ActorNode a = join("a", cuttable);
        ActorNode b = join("b", cuttable);
        awaitNodes(a, "a", "b");
        List<List<Object>> events = List.of(eventsOf(a), eventsOf(b));

        isCut.set(true);
        NodeInspector.of(registry.node()).forEachProcess(process -> {
            if (process.isMeta() && !registry.node().inspect(process.ref()).containsKey("accepted")) {
                registry.node().exit(process.ref(), ExitStatus.NORMAL);
            }
        });
        eventually(() -> assertThat(logged("has left the cluster default, as its lease has ended"))
                .hasSize(2));
        isCut.set(false);

        eventually(() -> assertThat(logged("has joined the cluster default")).hasSize(4));
        join("c");
        eventually(() -> assertThat(events).allMatch(seen -> seen.contains(ClusterEvent.NodeJoined.of("c@localhost"))));
        assertThat(events).flatMap(seen -> seen).noneMatch(ClusterEvent.NodeLeft.class::isInstance);
    }

    @Test
    void aRenewedCertificateNeedsNoRestart(@TempDir Path folder) throws Exception {
        SelfSigned first = SelfSigned.in(folder);
        SSLContext trustsFirst = first.context(false);
        certificate = new ReloadingSslContext(first.certificate(), first.key());

        Files.write(first.certificate(), Files.readAllBytes(own.certificate()));
        join("a", coordinator().withTls(() -> trustsFirst));
        assertThat(logged("that key is not the certificate's")).hasSize(1);
        Files.write(first.key(), Files.readAllBytes(own.key()));

        awaitNodes(join("b"), "a", "b");
    }

    @Test
    void springPropertiesJoinItAndItsItemsAreProperties() throws IOException {
        Files.writeString(file.resolveSibling("motto.txt"), "größer");
        whileItIsDownWith("config:\n  shop: {limit: 5, motto.file: motto.txt}\n");
        ApplicationContextRunner runner = new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(
                        ActorAutoConfiguration.class, ActorNetworkAutoConfiguration.class, SslAutoConfiguration.class))
                .withPropertyValues(
                        "actor.network.cookie=c",
                        "actor.network.acceptors[0].port=0",
                        "actor.cluster.registry.address=127.0.0.1:" + port,
                        "actor.cluster.registry.ssl-bundle=registry",
                        "spring.ssl.bundle.pem.registry.truststore.certificate=file:" + own.certificate());

        runner.withPropertyValues("actor.cluster.registry.token=" + TOKEN)
                .run(context -> assertThat(
                                context.getEnvironment().resolvePlaceholders("${shop.limit} ${shop.motto.file}"))
                        .isEqualTo("5 größer"));
        runner.withPropertyValues("actor.cluster.registry.token=${NOT_SET}")
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasStackTraceContaining("actor.cluster.registry.token is not set"));
        runner.withPropertyValues("actor.cluster.etcd.endpoints=http://127.0.0.1:1")
                .run(context -> assertThat(context).getFailure().hasStackTraceContaining("are both set"));
    }

    private void whileItIsDownWith(String text) {
        registry.close();
        write(text);
        launch();
    }

    @Test
    void ofManyUnfinishedHandshakesOnlyTheNewestAreKept() throws IOException {
        List<SocketChannel> strangers = new ArrayList<>();
        try {
            while (strangers.size() < 1_000) {
                strangers.add(SocketChannel.open(new InetSocketAddress("127.0.0.1", port)));
                strangers.getLast().configureBlocking(false);
            }

            // Without the limit, all stay open until the handshakes time out, and then all are closed together.
            Awaitility.await().atMost(Duration.ofSeconds(30)).untilAsserted(() -> {
                int open = 0;
                for (SocketChannel stranger : strangers) {
                    open += stranger.read(ByteBuffer.allocate(100)) < 0 ? 0 : 1;
                }
                assertThat(open).isEqualTo(ConnectionHandler.MAX_UNAUTHENTICATED);
            });
        } finally {
            for (SocketChannel stranger : strangers) {
                stranger.close();
            }
        }
    }

    @Test
    void ofManyConnectionsThatOweTheirFirstLineOneIsRefusedForEachOverTheLimit() throws IOException {
        int plainPort = Ports.free();
        TcpListener plain = TcpListener.on("127.0.0.1", plainPort);
        ActorNode.Builder builder = ActorNode.builder("timeless");
        BuilderSpi.of(builder).timeSource(new ManualTime());
        List<Socket> strangers = new ArrayList<>();
        try (ActorNode node = builder.start()) {
            node.spawn(() -> new ConnectionHandler(plain, TOKEN, new ConfigWatcher(null).latest()));
            while (strangers.size() <= ConnectionHandler.MAX_UNAUTHENTICATED) {
                strangers.add(new Socket("127.0.0.1", plainPort));
            }

            Awaitility.await().atMost(Duration.ofSeconds(30)).untilAsserted(() -> {
                StringBuilder answers = new StringBuilder();
                for (Socket stranger : strangers) {
                    int count = stranger.getInputStream().available();
                    answers.append(new String(stranger.getInputStream().readNBytes(count), UTF_8));
                }
                assertThat(answers).containsOnlyOnce("more than 256 connections have not said who they are");
            });
        } finally {
            for (Socket stranger : strangers) {
                stranger.close();
            }
        }
    }
}
