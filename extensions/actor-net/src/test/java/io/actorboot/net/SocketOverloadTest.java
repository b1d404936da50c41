package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.Socket;
import java.util.List;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Peers that do not read, or that send large frames. */
class SocketOverloadTest extends SocketOverloadTestBase {

    /** The node itself may fall behind at this rate, and then no peer can be told from the others. */
    @Test
    void atTenTimesTheLoadPeersThatStopReadingAreStillCutOff() throws Exception {
        connect(100, "sink frames");

        ask("publish " + 200 * KB + " personal");

        assertThat(number("cutOff")).isGreaterThan(50);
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
}
