package io.actorboot.net.internal.registrar;

import io.actorboot.ActorException;
import io.actorboot.net.internal.bytes.ByteReader;
import io.actorboot.net.internal.bytes.ProtocolViolationException;
import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.remote.Endpoint;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.PortUnreachableException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Queries the embedded registrar of a host. Its methods block. */
public final class RegistrarClient {

    /** A request is sent once for each timeout, because a datagram may be lost. */
    private static final List<Integer> ATTEMPT_TIMEOUTS_MILLIS = List.of(200, 400, 800);

    private static final SecureRandom RANDOM = new SecureRandom();

    private RegistrarClient() {}

    /**
     * Decides from the name, without resolving it. A machine's host name often resolves to loopback on that machine,
     * but to a real address everywhere else.
     */
    static boolean isOnLoopback(String node) {
        return node.matches(".*@(localhost|127\\.[0-9.]+|::1)");
    }

    private static InetAddress hostOf(String node) throws UnknownHostException {
        InetAddress host = InetAddress.getByName(node.substring(node.indexOf('@') + 1));
        return host.isLoopbackAddress() ? InetAddress.getLoopbackAddress() : host;
    }

    public static List<Endpoint> resolve(int port, String node) {
        long id = RANDOM.nextLong();
        byte[] request = Arrays.copyOf(
                RegistrarProtocol.begin(RegistrarProtocol.RESOLVE)
                        .i64(id)
                        .text(node)
                        .toArray(),
                RegistrarProtocol.DATAGRAM_SIZE);
        try {
            InetAddress host = hostOf(node);
            try (DatagramSocket socket = new DatagramSocket(0, host.isLoopbackAddress() ? host : null)) {
                socket.connect(host, port); // so that a closed port is reported immediately
                for (int timeoutMillis : ATTEMPT_TIMEOUTS_MILLIS) {
                    List<Endpoint> endpoints = query(socket, request, id, timeoutMillis);
                    if (endpoints != null) {
                        return endpoints;
                    }
                }
            }
            throw new ActorException("no answer came from the node's host over UDP");
        } catch (UnknownHostException e) {
            throw new ActorException("the node's host is not known", e);
        } catch (PortUnreachableException e) {
            throw new ActorException("no node runs on that host", e);
        } catch (IOException | UncheckedIOException | ProtocolViolationException e) {
            throw new ActorException(SafeText.rootMessage(e), e);
        }
    }

    private static @Nullable List<Endpoint> query(DatagramSocket socket, byte[] request, long id, int timeoutMillis)
            throws IOException {
        DatagramPacket response =
                new DatagramPacket(new byte[RegistrarProtocol.DATAGRAM_SIZE], RegistrarProtocol.DATAGRAM_SIZE);
        socket.send(new DatagramPacket(request, request.length));
        socket.setSoTimeout(timeoutMillis);
        try {
            socket.receive(response);
        } catch (SocketTimeoutException e) {
            return null;
        }
        return readResponse(new ByteReader(response.getData(), 0, response.getLength()), id);
    }

    /** Returns null if the response belongs to another request. */
    static @Nullable List<Endpoint> readResponse(ByteReader response, long id) {
        return RegistrarProtocol.expect(RegistrarProtocol.RESOLVED, response).i64() == id
                ? RegistrarProtocol.readEndpoints(response)
                : null;
    }

    public static List<String> list(int port) {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setSoTimeout(2_000);
            RegistrarProtocol.send(socket, RegistrarProtocol.begin(RegistrarProtocol.LIST));
            ByteReader response = RegistrarProtocol.expect(
                    RegistrarProtocol.NAMES,
                    RegistrarProtocol.receive(
                            socket, (RegistrarProtocol.MAX_NODES + 1) * (RegistrarProtocol.MAX_NAME + 2)));
            return Stream.generate(() -> response.text(RegistrarProtocol.MAX_NAME))
                    .limit(response.count(RegistrarProtocol.MAX_NODES, "the number of nodes"))
                    .toList();
        } catch (ConnectException e) {
            return List.of();
        } catch (IOException | ProtocolViolationException e) {
            throw new ActorException(
                    "could not list the nodes of the registrar on port " + port + ": " + SafeText.rootMessage(e), e);
        }
    }
}
