package io.actorboot.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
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
import java.util.zip.Deflater;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** WebSocket and SSE servers cannot make the node that is their client run out of memory. */
class ClientOverloadTest extends SocketOverloadTestBase {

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
