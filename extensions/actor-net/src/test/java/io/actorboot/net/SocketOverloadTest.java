package io.actorboot.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.net.testing.LoadedNode;
import io.actorboot.net.testing.SmallHeapJvm;
import io.netty.handler.ssl.util.InsecureTrustManagerFactory;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.Deflater;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Many peers of sockets and programs against a node with default settings and a heap of 256 MB. */
@Tag("long")
class SocketOverloadTest extends SmallHeapTestBase {

    private static final byte[] LETTERS = "x".repeat(64 * KB).getBytes(UTF_8);

    private final AtomicLong written = new AtomicLong();

    @Override
    SmallHeapJvm startJvm() {
        return SmallHeapJvm.start(LoadedNode.class);
    }

    @Override
    void assertRecovered() throws Exception {
        assertThat(ask("reset")).isEqualTo("true");
        eventually(() -> assertThat(List.of(number("used"), number("overhead"), number("writerBacklog")))
                .containsOnly(0));
        assertServesOthers(20 * KB);
        assertThat(ask("reset")).isEqualTo("true");
    }

    private void assertServesOthers(int lineLength) throws Exception {
        assertThat(ask("ping")).isEqualTo("pong");
        try (Socket peer = dial(number("listen echo lines"))) {
            byte[] line = ("x".repeat(lineLength) + "\n").getBytes(UTF_8);
            for (int n = 0; n < 5; n++) {
                peer.getOutputStream().write(line);
                assertThat(peer.getInputStream().readNBytes(line.length)).isEqualTo(line);
            }
        }
    }

    private Socket dial(int port, boolean tls) throws Exception {
        if (!tls) {
            return dial(port);
        }
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, InsecureTrustManagerFactory.INSTANCE.getTrustManagers(), null);
        SSLSocket socket = (SSLSocket) context.getSocketFactory().createSocket(dial(port), "localhost", port, true);
        socket.startHandshake();
        return socket;
    }

    private List<Socket> connect(int count, String listener) throws Exception {
        int port = number("listen " + listener);
        List<Socket> peers = new ArrayList<>();
        while (peers.size() < count) {
            peers.add(dial(port, listener.endsWith("tls")));
        }
        eventually(() -> assertThat(number("connections")).isEqualTo(count));
        return peers;
    }

    /** Writes 64 KB in each period on average. After it has been held up, it catches up. */
    private void writeLetters(OutputStream out, int count, long periodMillis) throws Exception {
        long due = System.nanoTime();
        for (int left = count; left > 0; left -= LETTERS.length) {
            out.write(LETTERS, 0, Math.min(left, LETTERS.length));
            due += TimeUnit.MILLISECONDS.toNanos(periodMillis);
            TimeUnit.NANOSECONDS.sleep(due - System.nanoTime());
        }
    }

    private void flood(Socket peer, byte[] unit) {
        inBackground(() -> {
            while (true) {
                peer.getOutputStream().write(unit);
                written.addAndGet(unit.length);
            }
        });
    }

    private static byte[] lengthOf(int size) {
        return ByteBuffer.allocate(Integer.BYTES).putInt(size).array();
    }

    @ParameterizedTest
    @CsvSource({"20, sink frames, ''", "20, sink frames tls, personal", "200, sink frames, personal"})
    void peersThatStopReadingAreCutOffAndAReadingPeerMissesNothing(int kilobytes, String listener, String kind)
            throws Exception {
        DataInputStream reader =
                new DataInputStream(connect(101, listener).getFirst().getInputStream());
        AtomicInteger inOrder = new AtomicInteger();
        inBackground(() -> {
            while (reader.readNBytes(reader.readInt())[kilobytes * KB - 1] == (byte) inOrder.get()) {
                inOrder.incrementAndGet();
            }
            return null;
        });

        int records = number("publish " + kilobytes * KB + " " + kind);

        assertThat(number("cutOff")).isGreaterThan(50);
        eventually(() -> assertThat(inOrder).hasValue(records));
        assertThat(output()).containsPattern("A client of the TCP listener at 127.0.0.1:\\d+");
        assertServesOthers(20 * KB);
    }

    @Test
    void peersThatEachAskTheirOwnActorForALargeFrameAndDoNotReadItAreCutOff() throws Exception {
        List<Socket> peers = connect(200, "large lines");

        for (Socket peer : peers) {
            peer.getOutputStream().write('\n');
        }

        eventually(() -> assertThat(number("cutOff")).isGreaterThan(150));
    }

    @ParameterizedTest
    @CsvSource({
        "40, 9, 31, sink frames",
        "40, 15, 0, sink frames",
        "40, 15, 0, sink lines",
        "30, 9, 0, sink frames tls",
        "400, 2, 0, sink frames"
    })
    void peersThatEachSendALargeFrameAllFinish(int count, int megabytes, long periodMillis, String listener)
            throws Exception {
        boolean isLine = listener.contains("lines");
        List<Future<Integer>> answers = connect(count, listener).stream()
                .map(peer -> inBackground(() -> {
                    peer.getOutputStream().write(isLine ? new byte[0] : lengthOf(megabytes * MB));
                    writeLetters(peer.getOutputStream(), megabytes * MB, periodMillis);
                    peer.getOutputStream().write(isLine ? new byte[] {'\n'} : new byte[0]);
                    return peer.getInputStream().read();
                }))
                .toList();

        eventually(() -> assertThat(number("messages")).isPositive());
        assertServesOthers(100);

        assertThat(results(answers)).containsOnly(isLine ? 1 : 0);
    }

    @Test
    void peersThatStopInTheMiddleOfAFrameMakeRoomForAnotherPeer() throws Exception {
        List<Socket> peers = connect(41, "sink frames");
        results(peers.stream()
                .skip(1)
                .map(peer -> inBackground(() -> catchThrowable(() -> {
                    peer.getOutputStream().write(lengthOf(15 * MB));
                    writeLetters(peer.getOutputStream(), 8 * MB, 0);
                })))
                .toList());

        peers.getFirst().getOutputStream().write(lengthOf(4 * MB));
        writeLetters(peers.getFirst().getOutputStream(), 4 * MB, 0);

        assertThat(peers.getFirst().getInputStream().readNBytes(5)).containsExactly(0, 0, 0, 1, 1);
        assertThat(number("cutOff")).isGreaterThan(20);
    }

    @ParameterizedTest
    @CsvSource({"400, 30000", "3000, 1", "40, 9000000"})
    void peersThatFloodABlockedTargetAreHeldBackAndOtherListenersAreServed(int count, int lineLength) throws Exception {
        byte[] lines =
                ("x".repeat(lineLength) + "\n").repeat(1 + 30_000 / lineLength).getBytes(UTF_8);
        connect(count, "blocked lines").forEach(peer -> flood(peer, lines));

        SocketTestBase.awaitStall(written);

        assertServesOthers(lineLength < MB ? 10 * KB : 100);
        assertThat(number("used")).isBetween(8 * MB, 100 * MB);
        assertThat(number("cutOff")).isZero();
        ask("unblock");
        eventually(() -> assertThat(number("messages")).isGreaterThan(count));
    }

    @Test
    void tenThousandIdlePeersAreServedAndTakeNoMoreThanTheyAreCountedAs() throws Exception {
        assertServesOthers(100);
        long before = number("memory");

        for (Socket peer : connect(9_999, "echo lines")) {
            peer.getOutputStream().write('\n');
            assertThat(peer.getInputStream().read()).isEqualTo('\n');
        }

        assertCountedOverhead(before);
    }

    @Test
    void idleTlsPeersTakeNoMoreThanTheyAreCountedAs() throws Exception {
        dial(number("listen echo lines tls"), true).close();
        eventually(() -> assertThat(number("connections")).isZero());
        long before = number("memory");

        for (Socket peer : connect(200, "echo lines tls")) {
            peer.getOutputStream().write('\n');
            assertThat(peer.getInputStream().read()).isEqualTo('\n');
        }

        assertCountedOverhead(before);
    }

    private void assertCountedOverhead(long before) throws Exception {
        long taken = number("memory") - before;
        System.out.println("Bytes for each connection: " + taken / number("connections"));
        assertThat(taken).isLessThan(number("overhead"));
    }

    @Test
    void tlsHandshakesThatNeverEndAreBounded() throws Exception {
        int port = number("listen echo lines tls");
        for (int n = 0; n < 9_000; n++) {
            Socket peer = dial(port);
            catchThrowable(() -> peer.getOutputStream().write(unfinishedHello()));
        }

        assertThat(number("memory")).isLessThan(200 * MB);
        assertServesOthers(100);
    }

    /** One whole record of a ClientHello of 32,000 bytes, and most of the second record. */
    static byte[] unfinishedHello() {
        return ByteBuffer.allocate(31_000)
                .put(new byte[] {22, 3, 3, 64, 0})
                .putInt(1 << 24 | 32_000)
                .position(5 + 16 * KB)
                .put(new byte[] {22, 3, 3, 61, 4})
                .array();
    }

    @Test
    void aPeerThatAsksForNewTlsKeysAndNeverReadsIsCutOff() throws Exception {
        SSLSocket peer = (SSLSocket) connect(1, "echo lines tls").getFirst();

        Throwable thrown = catchThrowable(() -> {
            for (int n = 0; n < 400_000; n++) {
                peer.startHandshake();
            }
        });

        assertThat(thrown).isInstanceOf(IOException.class);
    }

    @Test
    void datagramsForBlockedTargetsAreDroppedAndCounted() throws Exception {
        DatagramSocket sender = closing(new DatagramSocket());
        for (String port : ask("udp blocked 300").split(" ")) {
            for (int n = 0; n < 20; n++) {
                sender.send(
                        new DatagramPacket(LETTERS, 60_000, InetAddress.getLoopbackAddress(), Integer.parseInt(port)));
            }
            ask("ping");
        }

        eventually(() -> assertThat(number("dropped")).isGreaterThan(2_000));
        assertThat(number("used")).isLessThanOrEqualTo(64 * MB);
        assertServesOthers(100);
    }

    @Test
    void programsThatDoNotReadAreCutOff() throws Exception {
        assertThat(number("program count 40 exec sleep 600")).isEqualTo(40);

        ask("publish " + 200 * KB + " personal");

        assertThat(number("cutOff")).isGreaterThan(20);
    }

    @Test
    void programsThatEachPrintALongLineAllFinish() throws Exception {
        assertThat(number("program count 30 head -c 12000000 /dev/zero")).isEqualTo(30);

        eventually(() -> assertThat(number("messages")).isEqualTo(30));
    }

    @ParameterizedTest
    @ValueSource(strings = {"whole", "fragments", "sse"})
    void serversThatEachSendALargeMessageAllFinish(String form) throws Exception {
        boolean isSse = form.equals("sse");
        List<Socket> servers = acceptClients(isSse ? "sse count 30 http" : "ws count 30 ws", 30, "");
        for (Socket server : servers) {
            OutputStream out = server.getOutputStream();
            inBackground(() -> {
                int parts = form.equals("fragments") ? 9 : 1;
                for (int part = 1; part <= parts; part++) {
                    int kind = (part == parts ? 0x80 : 0) | (part == 1 ? 1 : 0);
                    out.write(isSse ? "data:".getBytes(UTF_8) : frameHeader(kind, 9 * MB / parts));
                    writeLetters(out, 9 * MB / parts, 0);
                }
                out.write(isSse ? "\n\n:".getBytes(UTF_8) : new byte[] {(byte) 0x81}); // the next one begins
                return null;
            });
        }

        eventually(() -> assertThat(number("messages")).isEqualTo(30));
        eventually(() -> assertThat(number("used")).isZero());
        assertThat(number("connections")).isEqualTo(30);
    }

    @Test
    void compressedMessagesForABlockedTargetAreExpandedOnlyAsFarAsThereIsRoom() throws Exception {
        Deflater deflater = new Deflater(9, true);
        deflater.setInput(new byte[MB]);
        byte[] deflated = new byte[4 * KB];
        int size = deflater.deflate(deflated, 0, deflated.length, Deflater.FULL_FLUSH) - 4;
        deflater.end();
        ByteArrayOutputStream frames = new ByteArrayOutputStream();
        for (int n = 0; n < 100; n++) {
            frames.writeBytes(frameHeader(0xC2, size));
            frames.writeBytes(Arrays.copyOf(deflated, size));
        }

        acceptClients("ws blocked 200 ws", 200, "\r\nSec-WebSocket-Extensions: permessage-deflate")
                .forEach(server -> flood(server, frames.toByteArray()));
        SocketTestBase.awaitStall(written);

        assertThat(number("used")).isBetween(8 * MB, 100 * MB);
        assertServesOthers(100);
    }

    @Test
    void webSocketServersThatStopReadingAreCutOff() throws Exception {
        acceptClients("ws count 50 ws", 50, "");

        ask("publish " + 200 * KB + " personal");

        assertThat(number("cutOff")).isGreaterThan(25);
    }

    private static byte[] frameHeader(int kind, int length) {
        return length < 1 << 16
                ? ByteBuffer.allocate(4)
                        .put((byte) kind)
                        .put((byte) 126)
                        .putShort((short) length)
                        .array()
                : ByteBuffer.allocate(10)
                        .put((byte) kind)
                        .put((byte) 127)
                        .putLong(length)
                        .array();
    }

    /** Has the node dial this JVM, and answers each WebSocket or SSE request. The command ends with the scheme. */
    private List<Socket> acceptClients(String command, int count, String extension) throws Exception {
        ServerSocket server = closing(new ServerSocket(0, count, InetAddress.getLoopbackAddress()));
        Future<List<Socket>> accepted = inBackground(() -> {
            List<Socket> sockets = new ArrayList<>();
            while (sockets.size() < count) {
                sockets.add(answer(closing(server.accept()), extension));
            }
            return sockets;
        });
        String options = extension.isEmpty() ? "" : " compressed";
        assertThat(number(command + "://127.0.0.1:" + server.getLocalPort() + options))
                .isEqualTo(count);
        eventually(() -> assertThat(number("connections")).isEqualTo(count));
        return accepted.get();
    }

    private static Socket answer(Socket client, String extension) throws Exception {
        client.setSendBufferSize(64 * KB);
        StringBuilder head = new StringBuilder();
        while (head.indexOf("\r\n\r\n") < 0) {
            head.append((char) client.getInputStream().readNBytes(1)[0]);
        }
        String key = head.toString().replaceAll("(?is).*sec-websocket-key: (\\S+).*", "$1");
        byte[] accept = MessageDigest.getInstance("SHA-1")
                .digest((key + "258EAFA5-E914-47DA-95CA-C5AB0DC85B11").getBytes(UTF_8));
        String answer = key.contains("event-stream")
                ? "HTTP/1.1 200 OK\r\nContent-Type: text/event-stream"
                : "HTTP/1.1 101 OK\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: "
                        + Base64.getEncoder().encodeToString(accept) + extension;
        client.getOutputStream().write((answer + "\r\n\r\n").getBytes(UTF_8));
        return client;
    }
}
