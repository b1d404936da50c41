package io.actorboot.benchmarks;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** WebSocket clients that only count bytes, so that they leave the cores to the server. */
final class WebSocketClients implements AutoCloseable {

    private static final int FRAME_BYTES = 2 + WebServer.MESSAGE.length();

    private final List<SocketChannel> sockets = new ArrayList<>();
    private final Selector selector = Selector.open();
    private final ByteBuffer buffer = ByteBuffer.allocateDirect(4_096);
    private final HttpClient client =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final HttpRequest trigger;

    WebSocketClients(int port, String side, int size) throws IOException {
        trigger = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + side + "/broadcast"))
                .build();
        String handshake =
                "GET " + side + "/socket HTTP/1.1\r\nHost: 127.0.0.1\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
                        + "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n";
        for (int i = 0; i < size; i++) {
            SocketChannel socket = SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
            sockets.add(socket);
            socket.write(StandardCharsets.UTF_8.encode(handshake));
            StringBuilder head = new StringBuilder();
            while (head.indexOf("\r\n\r\n") < 0 && socket.read(buffer.clear()) > 0) {
                head.append(StandardCharsets.UTF_8.decode(buffer.flip()));
            }
            if (!head.toString().startsWith("HTTP/1.1 101")) {
                throw new IllegalStateException("a handshake was answered with " + head);
            }
            socket.configureBlocking(false).register(selector, SelectionKey.OP_READ);
        }
    }

    /** Returns deliveries a second. Each message is sent when all clients have received the previous message. */
    double broadcast(int messages) throws IOException {
        long start = System.nanoTime();
        for (int i = 0; i < messages; i++) {
            var answer = client.sendAsync(trigger, HttpResponse.BodyHandlers.ofString());
            long missing = (long) sockets.size() * FRAME_BYTES;
            while (missing > 0) {
                if (selector.select(30_000) == 0) {
                    throw new IllegalStateException(missing + " bytes of a broadcast did not come");
                }
                for (SelectionKey key : selector.selectedKeys()) {
                    int read = ((SocketChannel) key.channel()).read(buffer.clear());
                    if (read < 0) {
                        throw new IllegalStateException("a client was cut off");
                    }
                    missing -= read;
                }
                selector.selectedKeys().clear();
            }
            if (missing < 0 || !answer.join().body().equals(String.valueOf(sockets.size()))) {
                throw new IllegalStateException(
                        "a broadcast went to " + answer.join().body() + " clients");
            }
        }
        return 1e9 * messages * sockets.size() / (System.nanoTime() - start);
    }

    @Override
    public void close() throws IOException {
        for (SocketChannel socket : sockets) {
            socket.close();
        }
        selector.close();
        client.close();
    }
}
