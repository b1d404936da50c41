package io.actorboot.spring.socket;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.io.BytesReceived;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.io.MetaProcess;
import io.actorboot.io.TextReceived;
import io.actorboot.net.SseClient;
import io.actorboot.net.SseReceived;
import io.actorboot.net.WebSocketClient;
import io.actorboot.net.testing.SelfSigned;
import io.actorboot.remote.Tls;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.pem.PemSslStoreBundle;
import org.springframework.boot.ssl.pem.PemSslStoreDetails;
import org.springframework.context.ConfigurableApplicationContext;

/** The WebSocket and SSE clients against Tomcat and Reactor Netty, each with and without TLS. */
@ParameterizedClass
@CsvSource({"SERVLET, false", "SERVLET, true", "REACTIVE, false", "REACTIVE, true"})
@Tag("long")
class WebClientsTest {

    @TempDir
    static Path folder;

    private static ConfigurableApplicationContext server;
    private static String authority;
    private static Tls tls;

    @Parameter(0)
    WebApplicationType stack;

    @Parameter(1)
    boolean secure;

    private final ActorNode node = ActorNode.builder("client").start();
    private final BlockingQueue<Object> received = new LinkedBlockingQueue<>();

    @BeforeParameterizedClassInvocation
    static void start(WebApplicationType stack, boolean secure) {
        SelfSigned own = SelfSigned.in(folder);
        server = new SpringApplicationBuilder(SpringServers.class)
                .web(stack)
                .properties(
                        "server.port=0",
                        "server.address=127.0.0.1",
                        "actor.enabled=false",
                        "server.shutdown=immediate",
                        "server.ssl.enabled=" + secure,
                        "server.ssl.certificate=file:" + own.certificate(),
                        "server.ssl.certificate-private-key=file:" + own.key())
                .run();
        authority =
                (secure ? "s" : "") + "://127.0.0.1:" + server.getEnvironment().getProperty("local.server.port");
        SslBundle trust = SslBundle.of(
                new PemSslStoreBundle(null, PemSslStoreDetails.forCertificate("file:" + own.certificate())));
        tls = Tls.of(trust::createSslContext);
    }

    @AfterParameterizedClassInvocation
    static void stop() {
        server.close();
    }

    @AfterEach
    void close() {
        node.close();
    }

    private WebSocketClient webSocket(String path) {
        WebSocketClient client = WebSocketClient.to("ws" + authority + path).withHeader("X-Name", "Ada");
        return secure ? client.withTls(tls) : client;
    }

    private SseClient sse(String path) {
        SseClient client = SseClient.to("http" + authority + path).withHeader("X-Name", "Ada");
        return secure ? client.withTls(tls) : client;
    }

    private Connected open(MetaProcess client) throws InterruptedException {
        node.spawn(() -> new Actor() {
            @Override
            public void onStart(ActorContext ctx) {
                ctx.spawnMeta(client);
            }

            @Override
            public void onMessage(ActorContext ctx, Object message) {
                received.add(message);
            }
        });
        return (Connected) next();
    }

    private Object next() throws InterruptedException {
        return requireNonNull(received.poll(30, TimeUnit.SECONDS), "nothing came");
    }

    private String text() throws InterruptedException {
        return ((TextReceived) next()).text();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aWebSocketCarriesTextAndBytesAndAnswersPings(boolean compression) throws InterruptedException {
        Connected connected = open(webSocket("/echo?a=1").withCompression(compression));
        ActorRef socket = connected.connection();
        String large = "ü😀".repeat(50_000);

        assertThat(connected.info().headers().containsKey("sec-websocket-extensions"))
                .isEqualTo(compression);
        assertThat(connected.info().principal().isPresent()).isEqualTo(secure);
        assertThat(text()).isEqualTo("hello Ada a=1");
        socket.send(large);
        socket.send(new byte[] {1, -1});
        socket.send("ping me");
        assertThat(text()).isEqualTo(large);
        assertThat(((BytesReceived) next()).bytes()).containsExactly(1, -1);
        assertThat(text()).isEqualTo("ponged");
        socket.send("bye");

        assertThat(((Disconnected) next()).status()).hasToString("NORMAL (closed with 4001: as you wish)");
    }

    @Test
    void aWebSocketThatEndsSaysWhy() throws InterruptedException {
        ActorRef socket = open(webSocket("/echo")).connection();
        text();
        SpringServers.CLOSES.clear();

        node.exit(socket, ExitStatus.SHUTDOWN);

        await().until(() -> SpringServers.CLOSES.contains(1001));
        assertThat(next()).isEqualTo(new Disconnected(socket, ExitStatus.SHUTDOWN));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aMessageOverTheLimitClosesTheWebSocket(boolean compression) throws InterruptedException {
        ActorRef socket = open(webSocket("/echo").withCompression(compression).withMaxSize(20_000))
                .connection();
        text();
        SpringServers.CLOSES.clear();

        socket.send("x".repeat(20_000));
        assertThat(text()).hasSize(20_000);
        socket.send("x".repeat(200_000));

        assertThat(((Disconnected) next()).status().reason()).contains("over the limit of 20000");
        await().until(() -> SpringServers.CLOSES.contains(1009));
    }

    @Test
    void aRefusalThrowsWithTheServersAnswer() {
        assertThatThrownBy(() -> open(webSocket("/missing"))).hasMessageContaining("answered 404");
        assertThatThrownBy(() -> open(sse("/missing"))).hasMessageContaining("answered 404");
        if (secure) {
            assertThatThrownBy(() -> open(WebSocketClient.to("ws" + authority + "/echo")))
                    .hasMessageContaining("TLS has failed");
        }
        assertThat(received).isEmpty();
    }

    @Test
    void anEventStreamGoesOnFromItsLastIdUntilTheServerSaysNoMore() throws InterruptedException {
        ActorRef client = open(sse("/events").withLastEventId("2")).connection();

        for (int n = 3; n <= 6; n++) {
            assertThat(next())
                    .isEqualTo(new SseReceived(client, "tick", "Ada é\n" + n, Optional.of(String.valueOf(n))));
        }
        assertThat(((Disconnected) next()).status()).hasToString("NORMAL (the server has answered 204)");
    }
}
