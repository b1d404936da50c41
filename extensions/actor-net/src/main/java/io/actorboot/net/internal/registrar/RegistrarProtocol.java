package io.actorboot.net.internal.registrar;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.net.internal.bytes.ByteReader;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.bytes.ProtocolViolationException;
import io.actorboot.remote.Endpoint;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Encodes and decodes the embedded registrar's messages. Each message begins with magic bytes, the version and the
 * kind.
 */
final class RegistrarProtocol {

    static final int REGISTER = 1;
    static final int REGISTERED = 2;
    static final int LIST = 3;
    static final int NAMES = 4;
    static final int RESOLVE = 5;
    static final int RESOLVED = 6;

    static final int ACCEPTED = 0;
    static final int NAME_TAKEN = 1;
    static final int FULL = 2;

    /** A resolve request is padded to this size, so that the response is not larger. It also limits a registration. */
    static final int DATAGRAM_SIZE = 1_200;

    static final int MAX_NODES = 1_024;
    static final int MAX_NAME = 255;

    private static final byte[] MAGIC = "ABR".getBytes(UTF_8);
    private static final int VERSION = 1;
    static final int MAX_ENDPOINTS = 16;

    private RegistrarProtocol() {}

    static ByteWriter begin(int kind) {
        return new ByteWriter(64).raw(MAGIC).u8(VERSION).u8(kind);
    }

    static int kindOf(ByteReader in) {
        if (!Arrays.equals(MAGIC, in.raw(MAGIC.length)) || in.u8() != VERSION) {
            throw new ProtocolViolationException("what has that port is not a registrar of this version");
        }
        return in.u8();
    }

    static ByteReader expect(int kind, ByteReader in) {
        if (kindOf(in) != kind) {
            throw new ProtocolViolationException("its answer is of the wrong kind");
        }
        return in;
    }

    static ByteWriter writeEndpoints(List<Endpoint> endpoints, ByteWriter out) {
        out.varint(endpoints.size());
        endpoints.forEach(endpoint -> out.text(endpoint.stack())
                .text(endpoint.host())
                .varint(endpoint.port())
                .u8(endpoint.tls() ? 1 : 0));
        return out;
    }

    static List<Endpoint> readEndpoints(ByteReader in) {
        List<Endpoint> endpoints = new ArrayList<>();
        for (int left = in.count(MAX_ENDPOINTS, "the number of endpoints"); left > 0; left--) {
            try {
                endpoints.add(
                        Endpoint.of(in.text(MAX_NAME), in.text(MAX_NAME), in.count(65_535, "a port"), in.u8() != 0));
            } catch (IllegalArgumentException e) {
                throw new ProtocolViolationException("an endpoint is malformed: " + e.getMessage());
            }
        }
        return List.copyOf(endpoints);
    }

    /** Sends a message over TCP, preceded by its length in four bytes. */
    static void send(Socket socket, ByteWriter message) throws IOException {
        socket.getOutputStream()
                .write(ByteBuffer.allocate(Integer.BYTES + message.size())
                        .putInt(message.size())
                        .put(message.toArray())
                        .array());
    }

    static ByteReader receive(Socket socket, int limit) throws IOException {
        DataInputStream in = new DataInputStream(socket.getInputStream());
        int length = in.readInt();
        if (length < 0 || length > limit) {
            throw new ProtocolViolationException("what has that port is not a registrar of this version");
        }
        return new ByteReader(in.readNBytes(length));
    }
}
