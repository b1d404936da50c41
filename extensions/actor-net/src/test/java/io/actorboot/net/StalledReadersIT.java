package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.DataInputStream;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A peer that reads can be told from those that do not only while the node keeps up. So this class runs after the other
 * tests of the module, which would take the node's cores.
 */
class StalledReadersIT extends SocketOverloadTestBase {

    @ParameterizedTest
    @CsvSource({"20, sink frames, ''", "20, sink frames tls, personal"})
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
}
