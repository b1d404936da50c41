package io.actorboot.spring.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.io.Connected;
import io.actorboot.io.ConnectionInfo;
import io.actorboot.io.Disconnected;
import io.actorboot.spi.inspect.NodeInspector;
import io.netty.channel.epoll.Epoll;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.http.WebSocketHandshakeException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.Principal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class WebSocketTest extends WebTestBase {

    private static Client enter(String room) {
        Client client = new Client("/rooms/" + room);
        assertThat(client.next()).isEqualTo("welcome to " + room + ", nobody");
        return client;
    }

    private static int refusalOf(String path, String... header) {
        Throwable thrown = catchThrowable(() -> new Client(path, header));
        return ((WebSocketHandshakeException) thrown.getCause()).getResponse().statusCode();
    }

    @Test
    void theTargetGetsEverythingInOrderAndThenOneDisconnected() {
        Client client = new Client("/rooms/order?colour=blue", "X-Tag", "7");
        Connected connected = connected("order");
        ByteBuffer bytes = ByteBuffer.wrap(new byte[] {0, -1, 2});

        IntStream.range(0, 500)
                .forEach(n -> client.socket.sendText("é" + n, true).join());
        client.socket
                .sendText("in ", false)
                .thenCompose(socket -> socket.sendText("parts", true))
                .join();
        client.socket.sendBinary(bytes.duplicate(), true).join();

        assertThat(client.next()).isEqualTo("welcome to order, nobody");
        IntStream.range(0, 500).forEach(n -> assertThat(client.next()).isEqualTo("é" + n));
        assertThat(List.of(client.next(), client.next())).containsExactly("in parts", bytes);
        client.socket.sendClose(4001, "bye").join();
        assertThat(endOf(connected.connection()))
                .isEqualTo(ExitStatus.of(ExitStatus.Kind.NORMAL, "closed with 4001: bye", null));
        node.whenExited(connected.connection()).join();
        assertThat(journal)
                .noneMatch(entry ->
                        entry instanceof Disconnected end && end.connection().equals(connected.connection()));
        ConnectionInfo info = connected.info();
        assertThat(List.of(
                        info.path(),
                        info.query(),
                        info.headers().get("x-tag"),
                        info.localAddress().orElseThrow().getPort()))
                .containsExactly("/rooms/order", Map.of("colour", List.of("blue")), List.of("7"), port);
    }

    @Test
    void anObjectIsWrittenAsJsonAndAnExitSignalClosesAfterWhatWasSent() {
        Client client = enter("exit");
        ActorRef connection = connected("exit").connection();

        IntStream.range(0, 1_000).forEach(n -> connection.send(new WebActors.Order("tea", n)));
        node.exit(connection, ExitStatus.NORMAL);

        IntStream.range(0, 1_000)
                .forEach(n -> assertThat(client.next()).isEqualTo("{\"item\":\"tea\",\"count\":" + n + "}"));
        assertThat(client.next()).isEqualTo("close 1000");
        assertThat(endOf(connection)).isEqualTo(ExitStatus.NORMAL);
    }

    @Test
    void anActorCanCloseWithItsOwnCode() {
        Client client = enter("code");

        connected("code").connection().send(new WebSocketClose(4003, "banned"));

        assertThat(client.next()).isEqualTo("close 4003 banned");
        assertThatIllegalArgumentException().isThrownBy(() -> new WebSocketClose(1006, ""));
    }

    @Test
    void aLargeMessageArrivesWholeAlthoughItIsWrittenInPieces() {
        Client client = enter("pieces");
        ActorRef connection = connected("pieces").connection();
        String text = "aé€😀\uFFFD".repeat(7_000);
        byte[] bytes = new byte[200_000];
        new Random(1).nextBytes(bytes);

        client.socket.sendText(text, true).join();
        assertThat(client.next()).isEqualTo(text);
        connection.send(bytes);

        ByteBuffer received = ByteBuffer.allocate(bytes.length);
        while (received.hasRemaining()) {
            received.put((ByteBuffer) client.next());
        }
        assertThat(received.array()).isEqualTo(bytes);
    }

    @Test
    void anObjectThatIsChangedAndSentAgainIsEncodedAgain() {
        Client client = enter("changed");
        ActorRef connection = connected("changed").connection();
        List<String> texts = new ArrayList<>(List.of("x".repeat(2_000)));

        connection.send(texts);
        assertThat(client.next()).asString().endsWith("x\"]");
        texts.add("y");
        connection.send(texts);

        assertThat(client.next()).asString().endsWith("\"y\"]");
    }

    @Test
    void aSenderThatReusesItsArrayDoesNotChangeWhatAnotherClientGets() throws IOException {
        int size = 12_000_000;
        byte[] reused = new byte[size];
        try (Socket first = rawWebSocket("/rooms/reuse1");
                Socket second = rawWebSocket("/rooms/reuse2")) {
            sendAndReadSome(first, connected("reuse1").connection(), reused);
            sendAndReadSome(second, connected("reuse2").connection(), new byte[size]);

            Arrays.fill(reused, (byte) '#');

            byte[] rest = second.getInputStream().readNBytes(size - 100_000);
            assertThat(new String(rest, StandardCharsets.ISO_8859_1).indexOf("####"))
                    .isNegative();
        }
    }

    private static void sendAndReadSome(Socket client, ActorRef connection, byte[] message) throws IOException {
        connection.send(message);
        head(client);
        client.getInputStream().skipNBytes(100_000);
    }

    @Test
    void aMessageThatIsBeingWrittenDoesNotCountAgainstTheWriteBuffer() throws IOException {
        try (Socket socket = rawWebSocket("/rooms/busy-reading")) {
            ActorRef connection = connected("busy-reading").connection();
            sendAndReadSome(socket, connection, new byte[12_000_000]);

            connection.send("next");

            eventually(() -> assertThat(node.inspect(connection)).containsEntry("waitingBytes", "4"));
        }
    }

    @Test
    void whenTheTargetDiesItsConnectionsCloseAndNoOthers() {
        Client doomed = enter("doomed");
        Client other = enter("other");

        node.kill(node.ref("room").forKey("doomed"));

        assertThat(doomed.next()).isEqualTo("close 1011");
        other.socket.sendText("still here", true);
        assertThat(other.next()).isEqualTo("still here");
    }

    @Test
    void whoCannotConnectGetsAStatus() {
        assertThat(Stream.of("/rooms/reject", "/rooms/status", "/rooms/crash", "/secure/rooms/a", "/prices/mars")
                        .map(WebSocketTest::refusalOf))
                .containsExactly(422, 410, 500, 401, 503);
        assertThat(send(request("/open/a")).statusCode()).isEqualTo(400);
        assertThat(send(request("/open/a").DELETE()).statusCode()).isEqualTo(405);
    }

    @Test
    void anotherOriginIsRefusedUnlessTheRouteAllowsIt() {
        assertThat(refusalOf("/rooms/origin", "Origin", "https://www.friend.example"))
                .isEqualTo(403);
        assertThat(refusalOf("/open/origin", "Origin", "https://stranger.example"))
                .isEqualTo(403);

        assertThat(new Client("/rooms/origin", "Origin", "http://127.0.0.1:" + port).next())
                .asString()
                .startsWith("welcome");
        assertThat(new Client("/open/origin", "Origin", "https://www.friend.example").next())
                .asString()
                .startsWith("welcome");
    }

    @Test
    void aHandshakeThroughAProxyThatReportsWssIsOfTheSameSite() throws IOException {
        String own = "Origin: https://127.0.0.1:" + port;
        for (String scheme : List.of("wss", "https")) {
            try (Socket same = rawWebSocket("/rooms/proxied", own, "X-Forwarded-Proto: " + scheme);
                    Socket other = rawWebSocket("/rooms/proxied", own + "0", "X-Forwarded-Proto: " + scheme)) {
                assertThat(head(same)).startsWith("HTTP/1.1 101");
                assertThat(head(other)).startsWith("HTTP/1.1 403");
            }
        }
        assertThat(refusalOf("/rooms/proxied", "Origin", "https://127.0.0.1:" + port))
                .isEqualTo(403);
    }

    @Test
    void theClientsFirstSubprotocolThatTheRouteListsIsAgreed() throws IOException {
        try (Socket known = rawWebSocket("/chat/agreed", "Sec-WebSocket-Protocol: other, v1.chat, v2.chat");
                Socket unknown = rawWebSocket("/chat/unagreed", "Sec-WebSocket-Protocol: other")) {
            assertThat(head(known))
                    .startsWith("HTTP/1.1 101")
                    .containsIgnoringCase("Sec-WebSocket-Protocol: v1.chat\r");
            assertThat(head(unknown)).startsWith("HTTP/1.1 101").doesNotContainIgnoringCase("Sec-WebSocket-Protocol");
            assertThat(connected("agreed").info().subprotocol()).contains("v1.chat");
            assertThat(connected("unagreed").info().subprotocol()).isEmpty();
        }
    }

    @Test
    void anIdleClientStaysAndItsCloseLogsNoError(CapturedOutput output) throws InterruptedException {
        Client client = enter("idle");
        ActorRef connection = connected("idle").connection();
        int before = output.length();

        int idleMillis = server.name().endsWith("JETTY") ? 2_000 : 700;
        assertThat(client.received.poll(idleMillis, TimeUnit.MILLISECONDS)).isNull();
        client.socket.sendText("x".repeat(70_000), true).join();

        assertThat(client.next()).asString().hasSize(70_000);
        client.socket.sendClose(1000, "").join();
        assertThat(client.next()).isEqualTo("close 1000");
        assertThat(endOf(connection).isNormal()).isTrue();
        assertThat(output.toString().substring(before)).doesNotContain("ERROR");
    }

    @Test
    void eachMessageIsHandledAsItsConnectionsUser() {
        Client ada = new Client("/secure/rooms/shared", "Authorization", basic("ada"));
        assertThat(connected("shared").info().principal().map(Principal::getName))
                .contains("ada");
        Client stranger = enter("shared");

        Stream.of(ada, stranger).forEach(client -> client.socket.sendText("who", true));

        assertThat(List.of(ada.next(), ada.next(), stranger.next()))
                .containsExactly("welcome to shared, ada", "ada", "nobody");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void aMessageOverTheLimitClosesWith1009(int parts) {
        Client client = enter("large" + parts);
        ActorRef connection = connected("large" + parts).connection();
        client.socket.sendText("x".repeat(102_400), true).join();
        assertThat(client.next()).asString().hasSize(102_400);

        for (int part = 1; part <= parts; part++) {
            client.socket
                    .sendText("x".repeat(102_400 / parts + 1), part == parts)
                    .exceptionally(closed -> null)
                    .join();
        }

        assertThat(endOf(connection).isNormal()).isFalse();
        assertThat(client.next()).asString().startsWith("close 1009");
    }

    @Test
    void compressionIsOfferedOnlyWhereItIsOnAndDoesNotGetPastTheLimit() throws IOException {
        String offer = "Sec-WebSocket-Extensions: permessage-deflate";
        Deflater deflater = new Deflater(9, true);
        deflater.setInput(new byte[20_000_000]);
        byte[] packed = new byte[60_000];
        int length = deflater.deflate(packed, 0, packed.length, Deflater.SYNC_FLUSH) - 4;
        try (Socket plain = rawWebSocket("/rooms/plain", offer);
                Socket socket = rawWebSocket("/packed/bomb", offer)) {
            assertThat(head(plain)).startsWith("HTTP/1.1 101").doesNotContain("deflate");
            assertThat(head(socket)).startsWith("HTTP/1.1 101").contains("permessage-deflate");

            socket.getOutputStream()
                    .write(ByteBuffer.allocate(8 + length)
                            .put((byte) 0xC2)
                            .put((byte) 0xFE)
                            .putShort((short) length)
                            .putInt(0)
                            .put(packed, 0, length)
                            .array());

            assertThat(endOf(connected("bomb").connection()).reason()).contains("over 102400 bytes");
        }
    }

    @Test
    void pingsFindAClientThatHasVanishedAndKeepOneThatAnswers() throws IOException {
        Client alive = new Client("/beating/alive");
        try (Socket silent = rawWebSocket("/beating/silent"); ) {
            assertThat(endOf(connected("silent").connection()).reason()).contains("does not answer pings");
        }

        alive.socket.sendPing(ByteBuffer.allocate(1)).thenCompose(socket -> socket.sendText("hello", true));

        assertThat(List.of(alive.next(), alive.next())).endsWith("hello");
    }

    @Test
    void aSocketThatIsDroppedGivesDisconnected() {
        enter("dropped").socket.abort();

        assertThat(endOf(connected("dropped").connection()).isNormal()).isFalse();
    }

    @Test
    void aClientThatFloodsIsReadOnlyAsFastAsItsTargetHandles() {
        Client client = enter("flood");
        client.socket.sendText("hold", true).join();
        CountDownLatch release = noted(CountDownLatch.class, any -> true);
        String text = "quiet" + "x".repeat(50_000);
        AtomicInteger sent = new AtomicInteger();
        Thread.ofVirtual().start(() -> {
            while (sent.incrementAndGet() <= 2_000) {
                client.socket.sendText(text, true).join();
            }
            client.socket.sendText("done", true);
        });

        // The sender stands still long before its 100 MB are out.
        AtomicInteger before = new AtomicInteger(-1);
        await().pollInterval(Duration.ofMillis(300)).until(() -> before.getAndSet(sent.get()) == sent.get());

        assertThat(sent).hasValueLessThan(1_000);
        assertThat(NodeInspector.of(node).waitingFor(node.ref("room").forKey("flood")))
                .isLessThanOrEqualTo(16);
        enter("elsewhere");
        release.countDown();
        assertThat(client.next()).isEqualTo("done");
    }

    @Test
    void ofAHundredClientsTheOneThatStopsReadingAloneIsCutOff() throws IOException {
        List<Client> readers = Stream.generate(() -> enter("crowd")).limit(99).toList();
        List<ActorRef> connections =
                Stream.generate(() -> connected("crowd").connection()).limit(99).toList();
        try (Socket deaf = rawWebSocket("/rooms/crowd")) {
            head(deaf);
            ActorRef slow = connected("crowd").connection();
            String large = "x".repeat(64_000);
            int rounds = 0;

            while (slow.send(large).isAccepted()) {
                String text = "round " + rounds++;
                connections.forEach(connection -> connection.send(text));
                readers.forEach(reader -> assertThat(reader.next()).isEqualTo(text));
                assertThat(rounds).isLessThan(1_000);
            }

            assertThat(endOf(slow).reason()).isEqualTo("the client does not read");
            assertThat(rounds).isGreaterThan(60);
        }
        readers.forEach(reader -> reader.socket.abort());
        connections.forEach(WebTestBase::endOf);
    }

    @Test
    void whatAClientSendsJustBeforeItsCloseIsNotLost() throws IOException {
        try (Socket socket = rawWebSocket("/rooms/burst")) {
            head(socket);
            ActorRef connection = connected("burst").connection();
            ByteBuffer burst = ByteBuffer.allocate(100 * 10 + 6);
            IntStream.range(0, 100)
                    .forEach(n -> burst.put((byte) 0x81)
                            .put((byte) 0x84)
                            .putInt(0)
                            .put("note".getBytes(StandardCharsets.UTF_8)));

            socket.getOutputStream()
                    .write(burst.put((byte) 0x88).put((byte) 0x80).putInt(0).array());

            endOf(connection);
            assertThat(journal).filteredOn("note"::equals).hasSize(100);
        }
    }

    @Test
    void whatAClientSendsToABusyTargetBeforeItLeavesIsNotLost() throws IOException {
        try (Socket socket = rawWebSocket("/rooms/leaves")) {
            head(socket);
            ActorRef connection = connected("leaves").connection();
            HexFormat hex = HexFormat.of();
            socket.getOutputStream()
                    .write(hex.parseHex("818400000000" + hex.formatHex("hold".getBytes(StandardCharsets.UTF_8))));
            CountDownLatch release = noted(CountDownLatch.class, any -> true);
            journal.removeIf("note"::equals);
            String note = "818400000000" + hex.formatHex("note".getBytes(StandardCharsets.UTF_8));

            socket.getOutputStream().write(hex.parseHex(note.repeat(100) + "888000000000"));
            socket.shutdownOutput();
            if (server == Server.WEBFLUX_ON_NETTY && Epoll.isAvailable()) {
                node.whenExited(connection).join(); // epoll reports the end of a socket that is not being read
            }
            release.countDown();

            assertThat(endOf(connection).isNormal()).isTrue();
            assertThat(journal).filteredOn("note"::equals).hasSize(100);
            journal.removeIf("note"::equals);
        }
    }

    @Test
    void readingGoesOnHoweverSoonTheTargetCatchesUpWithABurst() throws IOException {
        try (Socket socket = rawWebSocket("/rooms/bursts")) {
            head(socket);
            ActorRef connection = connected("bursts").connection();
            socket.setTcpNoDelay(true);
            ByteBuffer burst = ByteBuffer.allocate(40 * 10);
            while (burst.hasRemaining()) {
                burst.put((byte) 0x81).put((byte) 0x84).putInt(0).put("note".getBytes(StandardCharsets.UTF_8));
            }
            journal.clear();

            for (int round = 0; round < 1_500; round++) {
                socket.getOutputStream().write(burst.array());
                for (int notes = 0; notes < 40; ) {
                    notes += take(journal).equals("note") ? 1 : 0;
                }
            }

            socket.close();
            endOf(connection);
        }
    }

    @Test
    void largeMessagesCountAgainstTheBufferUntilTheyAreWritten() throws IOException {
        try (Socket deaf = rawWebSocket("/rooms/heavy")) {
            head(deaf);
            ActorRef connection = connected("heavy").connection();

            for (int megabytes = 0; megabytes < 30; megabytes++) {
                connection.send(new byte[1 << 20]);
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10)); // lets the server take all that it will
            }

            assertThat(endOf(connection).reason()).isEqualTo("the client does not read");
        }
    }

    @Test
    void textThatIsNotUtf8ClosesWith1007() throws IOException {
        try (Socket socket = rawWebSocket("/rooms/broken")) {
            head(socket);
            ActorRef connection = connected("broken").connection();
            DataInputStream in = new DataInputStream(socket.getInputStream());
            assertThat(in.read()).as("the welcome").isEqualTo(0x81);
            in.skipNBytes(in.read());

            socket.getOutputStream().write(HexFormat.of().parseHex("818200000000fffe"));

            assertThat(in.readUnsignedShort() >> 8).as("a close").isEqualTo(0x88);
            assertThat(in.readUnsignedShort()).isEqualTo(1007);
            assertThat(endOf(connection).isNormal()).isFalse();
        }
    }

    @Test
    void theMetersOfConnectionsHaveTheComponentTagConnection() {
        Client client = new Client("/rooms/metered");
        ActorRef connection = connected("metered").connection();

        assertThat(NodeInspector.of(node)
                        .process(connection.address())
                        .orElseThrow()
                        .component())
                .isEqualTo("Connection");
        client.socket.abort();
    }
}
