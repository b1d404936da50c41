package io.actorboot.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.net.testing.LoadedNode;
import io.actorboot.net.testing.SmallHeapJvm;
import io.netty.handler.ssl.util.InsecureTrustManagerFactory;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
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
        eventually(() -> assertThat(List.of(number("used"), number("overhead"))).containsOnly(0));
        assertServesOthers(20 * KB);
        assertThat(ask("reset")).isEqualTo("true");
    }

    final void assertServesOthers(int lineLength) throws Exception {
        assertThat(ask("ping")).isEqualTo("pong");
        try (Socket peer = dial(number("listen echo lines"))) {
            byte[] line = ("x".repeat(lineLength) + "\n").getBytes(UTF_8);
            for (int n = 0; n < 5; n++) {
                peer.getOutputStream().write(line);
                assertThat(peer.getInputStream().readNBytes(line.length)).isEqualTo(line);
            }
        }
    }

    final Socket dial(int port, boolean tls) throws Exception {
        if (!tls) {
            return dial(port);
        }
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, InsecureTrustManagerFactory.INSTANCE.getTrustManagers(), null);
        SSLSocket socket = (SSLSocket) context.getSocketFactory().createSocket(dial(port), "localhost", port, true);
        socket.startHandshake();
        return socket;
    }

    final List<Socket> connect(int count, String listener) throws Exception {
        int port = number("listen " + listener);
        List<Socket> peers = new ArrayList<>();
        while (peers.size() < count) {
            peers.add(dial(port, listener.endsWith("tls")));
        }
        eventually(() -> assertThat(number("connections")).isEqualTo(count));
        return peers;
    }

    /** Writes 64 KB in each period on average. After it has been held up, it catches up. */
    final void writeLetters(OutputStream out, int count, long periodMillis) throws Exception {
        long due = System.nanoTime();
        for (int left = count; left > 0; left -= LETTERS.length) {
            out.write(LETTERS, 0, Math.min(left, LETTERS.length));
            due += TimeUnit.MILLISECONDS.toNanos(periodMillis);
            TimeUnit.NANOSECONDS.sleep(due - System.nanoTime());
        }
    }

    final void flood(Socket peer, byte[] unit) {
        inBackground(() -> {
            while (true) {
                peer.getOutputStream().write(unit);
                written.addAndGet(unit.length);
            }
        });
    }

    static byte[] lengthOf(int size) {
        return ByteBuffer.allocate(Integer.BYTES).putInt(size).array();
    }
}
