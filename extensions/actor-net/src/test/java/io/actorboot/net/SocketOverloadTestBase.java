package io.actorboot.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.net.testing.LoadedNode;
import io.actorboot.net.testing.SmallHeapJvm;
import java.io.OutputStream;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Tag;

/** Many peers against a node with default settings and a heap of 256 MB. */
@Tag("long")
abstract class SocketOverloadTestBase extends SmallHeapTestBase {

    static final byte[] LETTERS = "x".repeat(64 * KB).getBytes(UTF_8);

    final AtomicLong written = new AtomicLong();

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

    void assertServesOthers(int lineLength) throws Exception {
        assertThat(ask("ping")).isEqualTo("pong");
        try (Socket peer = dial(number("listen echo lines"))) {
            byte[] line = ("x".repeat(lineLength) + "\n").getBytes(UTF_8);
            for (int n = 0; n < 5; n++) {
                peer.getOutputStream().write(line);
                assertThat(peer.getInputStream().readNBytes(line.length)).isEqualTo(line);
            }
        }
    }

    /** Writes 64 KB in each period on average. After it has been held up, it catches up. */
    void writeLetters(OutputStream out, int count, long periodMillis) throws Exception {
        long due = System.nanoTime();
        for (int left = count; left > 0; left -= LETTERS.length) {
            out.write(LETTERS, 0, Math.min(left, LETTERS.length));
            due += TimeUnit.MILLISECONDS.toNanos(periodMillis);
            TimeUnit.NANOSECONDS.sleep(due - System.nanoTime());
        }
    }

    void flood(Socket peer, byte[] unit) {
        inBackground(() -> {
            while (true) {
                peer.getOutputStream().write(unit);
                written.addAndGet(unit.length);
            }
        });
    }
}
