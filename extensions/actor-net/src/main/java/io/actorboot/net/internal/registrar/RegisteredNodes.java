package io.actorboot.net.internal.registrar;

import io.actorboot.net.internal.bytes.ByteReader;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.bytes.ProtocolViolationException;
import io.actorboot.remote.Endpoint;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The registered nodes of one host, and the responses to queries about them. It opens no sockets, and is thread-safe.
 */
final class RegisteredNodes {

    private final SortedMap<String, List<Endpoint>> nodes = new TreeMap<>();

    /** Returns {@code ACCEPTED}, {@code NAME_TAKEN} or {@code FULL}. */
    synchronized int add(String node, List<Endpoint> endpoints) {
        if (nodes.containsKey(node)) {
            return RegistrarProtocol.NAME_TAKEN;
        }
        if (nodes.size() == RegistrarProtocol.MAX_NODES) {
            return RegistrarProtocol.FULL;
        }
        nodes.put(node, endpoints);
        return RegistrarProtocol.ACCEPTED;
    }

    synchronized void remove(String node) {
        nodes.remove(node);
    }

    synchronized ByteWriter names() {
        ByteWriter response = RegistrarProtocol.begin(RegistrarProtocol.NAMES).varint(nodes.size());
        nodes.keySet().forEach(response::text);
        return response;
    }

    /**
     * Returns the response to a resolve request, or null if none should be sent. A response is never larger than its
     * request, so a forged source address cannot be used for amplification.
     */
    synchronized @Nullable ByteWriter resolve(ByteReader request) {
        int size = request.remaining();
        try {
            long id =
                    RegistrarProtocol.expect(RegistrarProtocol.RESOLVE, request).i64();
            List<Endpoint> endpoints = nodes.getOrDefault(request.text(RegistrarProtocol.MAX_NAME), List.of());
            ByteWriter response = RegistrarProtocol.writeEndpoints(
                    endpoints,
                    RegistrarProtocol.begin(RegistrarProtocol.RESOLVED).i64(id));
            return response.size() <= size ? response : null;
        } catch (ProtocolViolationException e) {
            return null;
        }
    }
}
