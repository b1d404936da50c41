package io.actorboot.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.netty.handler.ssl.util.InsecureTrustManagerFactory;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Peers of listeners and of programs cannot make the node run out of memory. */
class ListenerOverloadTest extends SocketOverloadTestBase {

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
}
