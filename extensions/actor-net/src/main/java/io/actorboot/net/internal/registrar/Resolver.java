package io.actorboot.net.internal.registrar;

import io.actorboot.ActorException;
import io.actorboot.net.internal.bytes.Cursor;
import io.actorboot.net.internal.bytes.Malformed;
import io.actorboot.net.internal.bytes.Texts;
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

/** Asks the embedded registrar of a host. Its methods block. */
public final class Resolver {

    /** A datagram may be lost. */
    private static final List<Integer> WAITS_IN_MILLIS = List.of(200, 400, 800);

    private static final SecureRandom RANDOM = new SecureRandom();

    private Resolver() {}

    /** By the name alone: a machine's own name often means loopback there, and its address everywhere else. */
    static boolean isOnLoopback(String node) {
        return node.matches(".*@(localhost|127\\.[0-9.]+|::1)");
    }

    private static InetAddress hostOf(String node) throws UnknownHostException {
        InetAddress host = InetAddress.getByName(node.substring(node.indexOf('@') + 1));
        return host.isLoopbackAddress() ? InetAddress.getLoopbackAddress() : host;
    }

    public static List<Endpoint> resolve(int port, String node) {
        long id = RANDOM.nextLong();
        byte[] question = Arrays.copyOf(
                Messages.begin(Messages.RESOLVE).i64(id).text(node).toArray(), Messages.DATAGRAM);
        try {
            InetAddress host = hostOf(node);
            try (DatagramSocket socket = new DatagramSocket(0, host.isLoopbackAddress() ? host : null)) {
                socket.connect(host, port); // so that a closed port shows at once
                for (int wait : WAITS_IN_MILLIS) {
                    List<Endpoint> endpoints = ask(socket, question, id, wait);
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
        } catch (IOException | UncheckedIOException | Malformed e) {
            throw new ActorException(Texts.of(e), e);
        }
    }

    private static @Nullable List<Endpoint> ask(DatagramSocket socket, byte[] question, long id, int wait)
            throws IOException {
        DatagramPacket answer = new DatagramPacket(new byte[Messages.DATAGRAM], Messages.DATAGRAM);
        socket.send(new DatagramPacket(question, question.length));
        socket.setSoTimeout(wait);
        try {
            socket.receive(answer);
        } catch (SocketTimeoutException e) {
            return null;
        }
        return read(new Cursor(answer.getData(), 0, answer.getLength()), id);
    }

    /** Null if it answers another question. */
    static @Nullable List<Endpoint> read(Cursor answer, long id) {
        return Messages.expect(Messages.RESOLVED, answer).i64() == id ? Messages.readEndpoints(answer) : null;
    }

    public static List<String> list(int port) {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setSoTimeout(2_000);
            Messages.send(socket, Messages.begin(Messages.LIST));
            Cursor answer = Messages.expect(
                    Messages.NAMES, Messages.receive(socket, (Messages.MAX_NODES + 1) * (Messages.MAX_NAME + 2)));
            return Stream.generate(() -> answer.text(Messages.MAX_NAME))
                    .limit(answer.count(Messages.MAX_NODES, "the number of nodes"))
                    .toList();
        } catch (ConnectException e) {
            return List.of();
        } catch (IOException | Malformed e) {
            throw new ActorException(
                    "could not list the nodes of the registrar on port " + port + ": " + Texts.of(e), e);
        }
    }
}
