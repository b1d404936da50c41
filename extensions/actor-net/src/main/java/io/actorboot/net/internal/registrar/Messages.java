package io.actorboot.net.internal.registrar;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.net.internal.bytes.Cursor;
import io.actorboot.net.internal.bytes.Malformed;
import io.actorboot.remote.Endpoint;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The embedded registrar's messages. Each begins with a mark, the version and its kind. */
final class Messages {

    static final int REGISTER = 1;
    static final int REGISTERED = 2;
    static final int LIST = 3;
    static final int NAMES = 4;
    static final int RESOLVE = 5;
    static final int RESOLVED = 6;

    static final int ACCEPTED = 0;
    static final int NAME_TAKEN = 1;
    static final int FULL = 2;

    /** A question is padded to this, so that its answer fits. It also bounds a registration. */
    static final int DATAGRAM = 1_200;

    static final int MAX_NODES = 1_024;
    static final int MAX_NAME = 255;

    private static final byte[] MARK = "ABR".getBytes(UTF_8);
    private static final int VERSION = 1;
    static final int MAX_ENDPOINTS = 16;

    private Messages() {}

    static Bytes begin(int kind) {
        return new Bytes(64).raw(MARK).u8(VERSION).u8(kind);
    }

    static int kindOf(Cursor in) {
        if (!Arrays.equals(MARK, in.raw(MARK.length)) || in.u8() != VERSION) {
            throw new Malformed("what has that port is not a registrar of this version");
        }
        return in.u8();
    }

    static Cursor expect(int kind, Cursor in) {
        if (kindOf(in) != kind) {
            throw new Malformed("its answer is of the wrong kind");
        }
        return in;
    }

    static Bytes write(List<Endpoint> endpoints, Bytes out) {
        out.varint(endpoints.size());
        endpoints.forEach(endpoint -> out.text(endpoint.stack())
                .text(endpoint.host())
                .varint(endpoint.port())
                .u8(endpoint.tls() ? 1 : 0));
        return out;
    }

    static List<Endpoint> readEndpoints(Cursor in) {
        List<Endpoint> endpoints = new ArrayList<>();
        for (int left = in.count(MAX_ENDPOINTS, "the number of endpoints"); left > 0; left--) {
            try {
                endpoints.add(
                        Endpoint.of(in.text(MAX_NAME), in.text(MAX_NAME), in.count(65_535, "a port"), in.u8() != 0));
            } catch (IllegalArgumentException e) {
                throw new Malformed("an endpoint is malformed: " + e.getMessage());
            }
        }
        return List.copyOf(endpoints);
    }

    /** Over TCP a message has its length in front, in four bytes. */
    static void send(Socket socket, Bytes message) throws IOException {
        socket.getOutputStream()
                .write(ByteBuffer.allocate(Integer.BYTES + message.size())
                        .putInt(message.size())
                        .put(message.toArray())
                        .array());
    }

    static Cursor receive(Socket socket, int limit) throws IOException {
        DataInputStream in = new DataInputStream(socket.getInputStream());
        int length = in.readInt();
        if (length < 0 || length > limit) {
            throw new Malformed("what has that port is not a registrar of this version");
        }
        return new Cursor(in.readNBytes(length));
    }
}
