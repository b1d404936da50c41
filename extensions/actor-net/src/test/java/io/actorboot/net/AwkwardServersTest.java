package io.actorboot.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.io.MetaProcess;
import io.actorboot.io.TextReceived;
import io.actorboot.remote.Tls;
import io.actorboot.testing.Gate;
import io.actorboot.testing.LiveHeap;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The WebSocket and SSE clients against servers that are slow, flood or vanish. */
class AwkwardServersTest extends SocketTestBase {

    private static final String STREAM = "HTTP/1.1 200 OK\r\nContent-Type: text/event-stream; charset=utf-8\r\n\r\n";

    private ServerSocket server;
    private Socket peer;

    @BeforeEach
    void listen() throws IOException {
        server = server();
        server.setSoTimeout(30_000);
    }

    private String url(String scheme) {
        return scheme + "://" + HOST + ":" + server.getLocalPort();
    }

    private String request() throws IOException {
        peer = patient(server.accept());
        ByteArrayOutputStream head = new ByteArrayOutputStream();
        while (!head.toString(UTF_8).endsWith("\r\n\r\n")) {
            head.write(peer.getInputStream().readNBytes(1)[0]);
        }
        return head.toString(UTF_8);
    }

    private CompletableFuture<ActorRef> spawning(MetaProcess client) {
        return owner.askAsync(ctx -> ctx.spawnMeta(client));
    }

    private ActorRef openStream(SseClient client, String first) throws IOException {
        spawning(client);
        request();
        write(peer, STREAM + first);
        return connected();
    }

    private ActorRef openWebSocket() throws Exception {
        return openWebSocket(WebSocketClient.to(url("ws")).withWriteBuffer(1 << 20), "");
    }

    private ActorRef openWebSocket(WebSocketClient client, String moreHeaders) throws Exception {
        spawning(client);
        String key = request().replaceAll("(?is).*sec-websocket-key: (\\S+).*", "$1");
        byte[] accept = MessageDigest.getInstance("SHA-1")
                .digest((key + "258EAFA5-E914-47DA-95CA-C5AB0DC85B11").getBytes(UTF_8));
        write(
                peer,
                "HTTP/1.1 101 OK\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: "
                        + Base64.getEncoder().encodeToString(accept) + moreHeaders + "\r\n\r\n");
        return connected();
    }

    private static byte[] repeated(String hex) {
        return HexFormat.of().parseHex(hex.repeat(5_000));
    }

    @Test
    void aStreamIsAskedForAgainAfterThreeSecondsOrItsRetryAlsoThroughAnOutage() throws IOException {
        useManualTime();
        owner = puppet();
        ActorRef client = openStream(SseClient.to(url("http")), "id: é1\ndata: a\n\nid: 2\ndata: cut short\n");
        assertThat(owner.next()).isEqualTo(new SseReceived(client, "message", "a", Optional.of("é1")));
        peer.close();

        eventually(() -> assertThat(time.delays()).contains(Duration.ofSeconds(3)));
        time.advance(Duration.ofSeconds(3));
        assertThat(request())
                .startsWith("GET / HTTP/1.1")
                .contains("Last-Event-ID: é1\r\n", "Accept: text/event-stream");
        write(peer, STREAM + "retry: 7000\n");
        peer.close();
        eventually(() -> assertThat(time.delays()).contains(Duration.ofSeconds(7)));
        time.advance(Duration.ofSeconds(7));
        request();
        peer.close();
        eventually(() -> assertThat(logged("An event stream is interrupted")).hasSize(1));
        eventually(() -> assertThat(time.delays()).contains(Duration.ofSeconds(7)));
        time.advance(Duration.ofSeconds(7));
        request();
        write(peer, "HTTP/1.1 403 Forbidden\r\nContent-Length: 0\r\n\r\n");

        assertThat(disconnected()).hasToString("FAILED (the server has answered 403 Forbidden)");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "HTTP/1.1 200 OK|Content-Type: text/html|| # text/html, not text/event-stream",
                "HTTP/1.1 305 Use Proxy|Location: /there|Content-Length: 0|| # it gives: /there",
                "HTTP/1.1 302 Found|Location: file:/etc/hosts|Content-Length: 0|| # its redirect is not followed",
                "SSH-2.0-OpenSSH|| # not HTTP"
            })
    void anAnswerThatIsNoStreamThrowsAndLeavesNothingOpen(String answer, String words) throws IOException {
        CompletableFuture<ActorRef> spawned = spawning(SseClient.to(url("http")));
        request();

        write(peer, answer.replace("|", "\r\n"));

        assertThat(failureOf(spawned)).hasStackTraceContaining(words);
        assertClosed(peer);
    }

    private void redirect(int status, String location) throws IOException {
        write(peer, "HTTP/1.1 " + status + " Moved\r\nLocation: " + location + "\r\nContent-Length: 0\r\n\r\n");
        assertClosed(peer);
    }

    @ParameterizedTest
    @ValueSource(ints = {301, 302, 303, 307, 308})
    void aRedirectIsFollowedAndAnotherOriginGetsNoHeaders(int status) throws IOException {
        String first = url("http");
        spawning(SseClient.to(first + "/a/b")
                .withHeader("Authorization", "secret")
                .withLastEventId("7"));
        request();
        redirect(status, "c?d=e");
        assertThat(request()).startsWith("GET /a/c?d=e ").contains("secret");
        ServerSocket original = server;
        listen();

        redirect(status, url("http") + "/other");
        assertThat(request())
                .startsWith("GET /other ")
                .contains("Last-Event-ID: 7")
                .doesNotContain("secret");
        server = original;
        redirect(status, first);

        assertThat(request()).startsWith("GET / ").doesNotContain("secret");
        write(peer, STREAM);
        assertThat(connected()).isNotNull();
    }

    @Test
    void endlessRedirectsAreGivenUp() throws IOException {
        CompletableFuture<ActorRef> spawned = spawning(SseClient.to(url("http")));

        for (int requests = 0; requests < 11; requests++) {
            request();
            redirect(302, "/again");
        }

        assertThat(failureOf(spawned)).hasStackTraceContaining("redirected more than 10 times");
    }

    @Test
    void aHandshakeThatIsNeverAnsweredTimesOut() throws IOException {
        WebSocketClient client = WebSocketClient.to(url("ws")).withConnectTimeout(Duration.ofMillis(200));

        assertGivesUpAndCloses(client, server, "within 200 ms");
    }

    @Test
    void aFloodOfEventsIsReadOnlyAsFastAsItIsHandled() throws IOException {
        ActorRef client = openStream(SseClient.to(url("http")), "");
        Gate gate = block(owner.ref);

        awaitStall(flood(peer, "data:x\n\n".repeat(5_000).getBytes(UTF_8)));

        assertThat(info(owner.ref).mailboxSize()).isLessThan(3_000);
        assertThat(count(client, "bytesIn")).isLessThan(1 << 20);
        gate.open();
        eventually(() -> assertThat(owner.received.size()).isGreaterThan(50_000));
        node.exit(client, ExitStatus.NORMAL);
        assertClosed(peer);
    }

    @Test
    void anEventOverTheLimitEndsTheClient() throws IOException {
        openStream(SseClient.to(url("http")).withMaxSize(10), "data: far too long");

        assertThat(disconnected().reason()).contains("over the limit of 10");
        assertClosed(peer);
    }

    /** Each read ends inside a message, where Netty's decoders would ask for more by themselves. */
    @Test
    void aFloodOfFragmentsIsReadOnlyAsFastAsItIsHandled() throws Exception {
        ActorRef socket = openWebSocket();
        block(owner.ref);
        peer.getOutputStream().write(HexFormat.of().parseHex("010161"));

        awaitStall(flood(peer, repeated("800162" + "010161")));

        assertThat(info(owner.ref).mailboxSize()).isLessThanOrEqualTo(1_024);
        assertThat(count(socket, "bytesIn")).isLessThan(1 << 20);
    }

    @Test
    void aPingDuringAnUploadIsAnsweredBehindIt() throws Exception {
        ActorRef socket = openWebSocket();
        socket.send(new byte[30 << 20]);
        peer.getInputStream().skipNBytes(14);

        peer.getOutputStream().write(HexFormat.of().parseHex("8900" + "810161"));
        owner.next();

        peer.getInputStream().skipNBytes(30 << 20);
        assertThat(peer.getInputStream().read()).isEqualTo(0x8A);
    }

    @Test
    void aServerThatNeverReadsIsCutOff() throws Exception {
        ActorRef socket = openWebSocket();

        IntStream.range(0, 300).forEach(n -> socket.send(new byte[100_000]));

        assertThat(disconnected().reason()).contains("does not read");
        assertClosed(peer);
    }

    @Test
    void aServerThatPingsAndNeverReadsLeavesTheHeapFlat() throws Exception {
        openWebSocket();
        long before = LiveHeap.bytes();

        AtomicLong written = flood(peer, repeated("8910" + "00".repeat(16)));

        eventually(() -> assertThat(written).hasValueGreaterThan(20 << 20));
        assertThat(LiveHeap.bytes() - before).isLessThan(8 << 20);
    }

    @ParameterizedTest
    @CsvSource({"'', without closing", "8101ff, UTF-8", "880203f3, closed with 1011", "8300, opcode"})
    void aServerThatVanishesOrBreaksTheProtocolIsAFailure(String hex, String words) throws Exception {
        openWebSocket();

        peer.getOutputStream().write(HexFormat.of().parseHex("810161" + hex));
        peer.shutdownOutput();

        assertThat(((TextReceived) owner.next()).text()).isEqualTo("a");
        assertThat(disconnected().toString()).contains("FAILED", words);
        assertClosed(peer);
    }

    @Test
    void anAddressOrAHeaderThatCannotWorkIsRefused() {
        assertThatThrownBy(() -> WebSocketClient.to(url("http"))).hasMessageContaining("ws:// or wss://");
        assertThatThrownBy(() -> SseClient.to("http://ada:secret@localhost"))
                .hasMessageContaining("in a header")
                .hasMessageNotContaining("secret");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> SseClient.to(url("http")).withHeader("A", "b\r\nC: d"));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> SseClient.to(url("http")).withLastEventId("1\nA: b"));
        assertThatThrownBy(() -> SseClient.to(url("http")).withTls(Tls.selfSigned()))
                .hasMessageContaining("has no TLS");
    }

    @Test
    void aServerMayAskForCompressionWithNoContextAndChooseASubprotocol() throws Exception {
        ActorRef client = openWebSocket(
                WebSocketClient.to(url("ws")).withCompression(true).withHeader("Sec-WebSocket-Protocol", "v1, v2"),
                "\r\nSec-WebSocket-Protocol: v2\r\nSec-WebSocket-Extensions: permessage-deflate;"
                        + " server_no_context_takeover; client_no_context_takeover");

        peer.getOutputStream().write(HexFormat.of().parseHex("c107f248cdc9c90700"));

        assertThat(owner.next()).isEqualTo(new TextReceived(client, "Hello"));
    }
}
