package io.actorboot.spring.web.overload;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/** An HTTP, SSE or WebSocket client on a plain socket, which reads and writes only when it is told to. */
final class RawClient implements AutoCloseable {

    static final int TEXT = 0x81;
    static final int BINARY = 0x82;
    static final int COMPRESSED = 0x40;
    static final int PING = 0x89;
    static final int FIRST_FRAGMENT = 0x02;
    static final int FURTHER_FRAGMENT = 0x00;
    static final int LAST_FRAGMENT = 0x80;

    private static final byte[] ZEROS = new byte[100_000];

    private final Socket socket = new Socket();
    private final DataInputStream in;
    private final OutputStream out;
    private long contentLength;

    /** Sends the head of a request. The receive buffer is fixed, so that the kernel hides little of a backlog. */
    RawClient(int port, String method, String path, String... headers) throws IOException {
        socket.setReceiveBufferSize(64 << 10);
        socket.setSoTimeout(60_000);
        socket.setTcpNoDelay(true);
        socket.connect(new InetSocketAddress("127.0.0.1", port));
        in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
        out = socket.getOutputStream();
        StringBuilder head = new StringBuilder(method + " " + path + " HTTP/1.1\r\nHost: 127.0.0.1\r\n");
        for (String header : headers) {
            head.append(header).append("\r\n");
        }
        out.write((head + "\r\n").getBytes(ISO_8859_1));
    }

    static RawClient sse(int port, String path) throws IOException {
        return new RawClient(port, "GET", path, "Accept: text/event-stream");
    }

    static RawClient webSocket(int port, String path) throws IOException {
        return new RawClient(
                port,
                "GET",
                path,
                "Upgrade: websocket",
                "Connection: Upgrade",
                "Sec-WebSocket-Version: 13",
                "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==",
                path.startsWith("/packed") ? "Sec-WebSocket-Extensions: permessage-deflate" : "Accept: */*");
    }

    /** Sends zeros as a body, at so many bytes a second. */
    void sendBody(int size, long rate, boolean chunked) throws IOException, InterruptedException {
        long start = System.nanoTime();
        for (int sent = 0; sent < size; sent += ZEROS.length) {
            TimeUnit.NANOSECONDS.sleep(start + sent * 1_000_000_000L / rate - System.nanoTime());
            int length = Math.min(ZEROS.length, size - sent);
            out.write((chunked ? Integer.toHexString(length) + "\r\n" : "").getBytes(ISO_8859_1));
            out.write(ZEROS, 0, length);
            out.write((chunked ? "\r\n" : "").getBytes(ISO_8859_1));
        }
        out.write((chunked ? "0\r\n\r\n" : "").getBytes(ISO_8859_1));
    }

    /** Reads the head of the response. */
    int status() throws IOException {
        int status = Integer.parseInt(line().split(" ")[1]);
        for (String header = line(); !header.isEmpty(); header = line()) {
            if (header.toLowerCase(Locale.ROOT).startsWith("content-length:")) {
                contentLength = Long.parseLong(header.split(":")[1].strip());
            }
        }
        return status;
    }

    /** Reads the body of the response, and returns its size. */
    long skipBody() throws IOException {
        skip(contentLength);
        return contentLength;
    }

    private void skip(long bytes) throws IOException {
        byte[] buffer = new byte[(int) Math.min(bytes, 64 << 10)];
        for (long left = bytes; left > 0; left -= buffer.length) {
            in.readFully(buffer, 0, (int) Math.min(left, buffer.length));
        }
    }

    private String line() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = in.readUnsignedByte(); next != '\n'; next = in.readUnsignedByte()) {
            line.append((char) next);
        }
        return line.toString().strip();
    }

    /** Reads until the server has closed the connection. */
    void skipToEnd() throws IOException {
        try {
            skip(Long.MAX_VALUE);
        } catch (EOFException | SocketException closed) {
            close();
        }
    }

    /** Returns a WebSocket frame whose mask is zero. */
    static byte[] frame(int kind, byte[] payload) {
        ByteBuffer frame = ByteBuffer.allocate(payload.length + 14).put((byte) kind);
        if (payload.length < 126) {
            frame.put((byte) (0x80 | payload.length));
        } else if (payload.length < 65_536) {
            frame.put((byte) 0xFE).putShort((short) payload.length);
        } else {
            frame.put((byte) 0xFF).putLong(payload.length);
        }
        frame.putInt(0).put(payload);
        return Arrays.copyOf(frame.array(), frame.position());
    }

    void send(byte[] bytes) throws IOException {
        out.write(bytes);
    }

    void sendText(String text) throws IOException {
        send(frame(TEXT, text.getBytes(ISO_8859_1)));
    }

    /** Writes the next WebSocket message to the stream, and answers the pings before it. */
    void receive(OutputStream message) throws IOException {
        while (true) {
            int kind = in.readUnsignedByte();
            int length = in.readUnsignedByte();
            byte[] payload =
                    new byte[length == 126 ? in.readUnsignedShort() : length == 127 ? (int) in.readLong() : length];
            in.readFully(payload);
            if (kind == 0x88) {
                throw new EOFException("the server has closed the WebSocket");
            } else if (kind == PING) {
                send(frame(0x8A, payload));
            } else if (kind != 0x8A) {
                message.write(payload);
                if (kind >= LAST_FRAGMENT) {
                    return;
                }
            }
        }
    }

    String receiveText() throws IOException {
        ByteArrayOutputStream message = new ByteArrayOutputStream();
        receive(message);
        return message.toString(ISO_8859_1);
    }

    /** Resets the connection, so that the server notices at once. */
    @Override
    public void close() throws IOException {
        if (!socket.isClosed()) {
            socket.setSoLinger(true, 0);
            socket.close();
        }
    }
}
