package io.actorboot.net.internal.registrar;

import static java.util.Objects.requireNonNull;

import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.net.internal.bytes.Cursor;
import io.actorboot.net.internal.bytes.Malformed;
import io.actorboot.remote.Endpoint;
import java.io.Closeable;
import java.io.IOException;
import java.net.BindException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves the registrar for a host. A node is registered for as long as its TCP connection lasts. */
final class RegistrarServer {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Network");
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    private final Directory directory = new Directory();
    private final ServerSocket tcp;
    private final ThreadFactory threads;
    private final Set<Socket> clients = ConcurrentHashMap.newKeySet();

    // Guarded by this.
    private DatagramSocket udp;
    private boolean isOpenToOtherHosts;
    private boolean closed;

    private RegistrarServer(ServerSocket tcp, DatagramSocket udp, ThreadFactory threads) {
        this.tcp = tcp;
        this.udp = udp;
        this.threads = threads;
    }

    /** Whoever gets the TCP port serves. */
    static RegistrarServer start(int port, ThreadFactory threads) throws IOException {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        ServerSocket tcp = new ServerSocket(port, Messages.MAX_NODES, loopback);
        DatagramSocket udp;
        try {
            udp = new DatagramSocket(port, loopback);
        } catch (IOException e) {
            tcp.close();
            throw e;
        }
        RegistrarServer server = new RegistrarServer(tcp, udp, threads);
        server.run(server::acceptAll);
        server.run(() -> server.answerAll(udp));
        return server;
    }

    private void run(Runnable code) {
        requireNonNull(threads.newThread(code)).start();
    }

    private void acceptAll() {
        while (!tcp.isClosed()) {
            try {
                Socket client = tcp.accept();
                clients.add(client);
                // Read after the add, and close() does the two in the other order.
                if (tcp.isClosed() || clients.size() > 2 * Messages.MAX_NODES) {
                    drop(client);
                } else {
                    run(() -> serve(client));
                }
            } catch (IOException e) {
                pauseAfter(e);
            }
        }
    }

    private void serve(Socket client) {
        try {
            client.setSoTimeout((int) PATIENCE.toMillis());
            Cursor request = Messages.receive(client, Messages.DATAGRAM);
            int kind = Messages.kindOf(request);
            if (kind == Messages.LIST) {
                Messages.send(client, directory.names());
            } else if (kind == Messages.REGISTER) {
                keep(client, request.text(Messages.MAX_NAME), Messages.readEndpoints(request), request.u8() != 0);
            }
        } catch (IOException | Malformed e) {
            LOG.debug("A client of the embedded registrar has left: {}", e.toString());
        } finally {
            drop(client);
        }
    }

    private void keep(Socket client, String node, List<Endpoint> endpoints, boolean forOtherHosts) throws IOException {
        int verdict = directory.add(node, endpoints);
        try {
            if (verdict == Messages.ACCEPTED && forOtherHosts) {
                openToOtherHosts();
            }
            Messages.send(client, Messages.begin(Messages.REGISTERED).u8(verdict));
            if (verdict == Messages.ACCEPTED) {
                client.setSoTimeout(0);
                var unused = client.getInputStream().read();
            }
        } finally {
            if (verdict == Messages.ACCEPTED) {
                directory.remove(node);
            }
        }
    }

    /** As long as all nodes are on loopback, so is the registrar. */
    private synchronized void openToOtherHosts() throws IOException {
        if (isOpenToOtherHosts || closed) {
            return;
        }
        udp.close();
        DatagramSocket wide = rebind();
        udp = wide;
        run(() -> answerAll(wide));
    }

    /** The old socket's port is free only when the thread that was reading it has noticed. */
    private DatagramSocket rebind() throws IOException {
        for (int tries = 1; ; tries++) {
            try {
                DatagramSocket wide = new DatagramSocket(tcp.getLocalPort());
                isOpenToOtherHosts = true;
                return wide;
            } catch (BindException e) {
                if (tries == 20) {
                    LOG.warn(
                            "The embedded registrar cannot answer other hosts: UDP port {} is taken",
                            tcp.getLocalPort());
                    return new DatagramSocket(tcp.getLocalPort(), InetAddress.getLoopbackAddress());
                }
                pauseAfter(e);
            }
        }
    }

    private void answerAll(DatagramSocket socket) {
        byte[] buffer = new byte[Messages.DATAGRAM];
        while (!socket.isClosed()) {
            try {
                DatagramPacket question = new DatagramPacket(buffer, buffer.length);
                socket.receive(question);
                Bytes answer = directory.answer(new Cursor(buffer, 0, question.getLength()));
                if (answer != null && question.getPort() != 0) {
                    socket.send(new DatagramPacket(answer.array(), answer.size(), question.getSocketAddress()));
                }
            } catch (IOException e) {
                LOG.debug("The embedded registrar has not answered: {}", e.toString());
            }
        }
    }

    /** So that a failure that lasts, such as having no file left, does not take a core. */
    private void pauseAfter(IOException failure) {
        if (!tcp.isClosed()) {
            LOG.debug("The embedded registrar tries again after: {}", failure.toString());
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
        }
    }

    private void drop(Socket client) {
        clients.remove(client);
        closeQuietly(client);
    }

    /** The ports first, so that they are free when the other nodes notice. */
    void close() {
        synchronized (this) {
            closed = true;
            udp.close();
        }
        closeQuietly(tcp);
        clients.forEach(this::drop);
    }

    static void closeQuietly(Closeable socket) {
        try {
            socket.close();
        } catch (IOException e) {
            LOG.debug("A socket of the embedded registrar did not close", e);
        }
    }
}
