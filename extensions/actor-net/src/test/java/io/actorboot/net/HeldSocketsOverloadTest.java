package io.actorboot.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.List;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Peers that stall, idle, or flood a blocked target. */
class HeldSocketsOverloadTest extends SocketOverloadTestBase {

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
}
