package io.actorboot.benchmarks;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/** Compares a TCP echo through an actor with an echo on Reactor Netty alone. */
final class SocketBenchmarks {

    private SocketBenchmarks() {}

    static void run() throws Exception {
        measure(new Comparison(10, 15), 40_000, 10_000);
    }

    static void measure(Comparison comparison, int echoes, int idle) throws Exception {
        try (ForkedProgram server = ForkedProgram.jvm("1g", ForkedProgram.NO_LOGGING, EchoServers.class)) {
            int ofAnActor = (int) server.runOnce();
            int plain = (int) server.runOnce();
            System.out.println(
                    "| connections | bytes | an actor, k/s | Reactor Netty, k/s | share |\n|---|---|---|---|---|");
            for (Load load :
                    List.of(new Load(64, 64, 2 * echoes), new Load(1, 64, echoes), new Load(16, 16_384, echoes))) {
                comparison.print(
                        load.connections() + " | " + load.bytes(), () -> load.rate(ofAnActor), () -> load.rate(plain));
            }
            double threads = server.runOnce();
            double heap = server.runOnce();
            List<SocketChannel> clients = new ArrayList<>();
            while (clients.size() < idle) {
                clients.add(connect(ofAnActor));
                clients.getLast().write(ByteBuffer.allocate(1));
                clients.getLast().read(ByteBuffer.allocate(1));
            }
            System.out.printf(
                    Locale.ROOT,
                    "%nThreads before and with %d idle connections: %.0f, %.0f. Bytes of heap for each: %.0f%n",
                    idle,
                    threads,
                    server.runOnce(),
                    (server.runOnce() - heap) / idle);
            close(clients);
        }
    }

    private static SocketChannel connect(int port) throws IOException {
        return SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port))
                .setOption(StandardSocketOptions.TCP_NODELAY, true);
    }

    private static void close(List<SocketChannel> clients) throws IOException {
        for (SocketChannel client : clients) {
            client.close();
        }
    }

    /** Each connection sends its next message when the whole previous message has come back. */
    private record Load(int connections, int bytes, int echoes) {

        double rate(int port) throws IOException {
            byte[] message = new byte[bytes];
            new Random(1).nextBytes(message);
            List<SocketChannel> clients = new ArrayList<>();
            try (Selector selector = Selector.open()) {
                while (clients.size() < connections) {
                    clients.add(connect(port));
                    clients.getLast()
                            .configureBlocking(false)
                            .register(selector, SelectionKey.OP_READ, ByteBuffer.allocate(bytes));
                }
                long start = System.nanoTime();
                for (SocketChannel client : clients) {
                    send(client, message);
                }
                int answered = 0;
                while (answered < echoes) {
                    answered += receive(selector, message);
                }
                return answered * 1e6 / (System.nanoTime() - start);
            } finally {
                close(clients);
            }
        }

        private static int receive(Selector selector, byte[] message) throws IOException {
            if (selector.select(10_000) == 0) {
                throw new IllegalStateException("an echo did not come");
            }
            int whole = 0;
            for (SelectionKey key : selector.selectedKeys()) {
                ByteBuffer echo = (ByteBuffer) key.attachment();
                SocketChannel client = (SocketChannel) key.channel();
                if (client.read(echo) < 0
                        || (!echo.hasRemaining() && !echo.flip().equals(ByteBuffer.wrap(message)))) {
                    throw new IllegalStateException("an echo is not what was sent");
                }
                if (echo.position() == 0) {
                    whole++;
                    send(client, message);
                }
            }
            selector.selectedKeys().clear();
            return whole;
        }

        private static void send(SocketChannel client, byte[] message) throws IOException {
            for (ByteBuffer out = ByteBuffer.wrap(message); out.hasRemaining(); ) {
                client.write(out);
            }
        }
    }
}
