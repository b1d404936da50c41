package io.actorboot.net.internal.registrar;

import static java.util.Objects.requireNonNull;

import io.actorboot.net.internal.bytes.ByteReader;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.bytes.ProtocolViolationException;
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
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The embedded registrar's server, which one node of each host runs.
 *
 * <p>Nodes register over TCP on loopback, and a node stays registered for as long as its TCP connection is open. Names
 * are resolved over UDP on the same port number.
 */
final class RegistrarServer {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Network");
    private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(5);

    private final RegisteredNodes nodes = new RegisteredNodes();

    /** The list of names can be large, so only a few clients at a time may have theirs waiting to be written. */
    private final Semaphore listings = new Semaphore(4);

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

    /**
     * Starts the server. The node that manages to bind the TCP port becomes the server, and the others get an
     * exception.
     */
    static RegistrarServer start(int port, ThreadFactory threads) throws IOException {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        ServerSocket tcp = new ServerSocket(port, RegistrarProtocol.MAX_NODES, loopback);
        DatagramSocket udp;
        try {
            udp = new DatagramSocket(port, loopback);
        } catch (IOException e) {
            tcp.close();
            throw e;
        }
        RegistrarServer server = new RegistrarServer(tcp, udp, threads);
        server.startThread(server::acceptLoop);
        server.startThread(() -> server.resolveLoop(udp));
        return server;
    }

    private void startThread(Runnable code) {
        requireNonNull(threads.newThread(code)).start();
    }

    private void acceptLoop() {
        while (!tcp.isClosed()) {
            try {
                Socket client = tcp.accept();
                clients.add(client);
                // This method adds the client and then checks the socket. close() does the opposite, so no client is
                // missed.
                if (tcp.isClosed() || clients.size() > 2 * RegistrarProtocol.MAX_NODES) {
                    closeClient(client);
                } else {
                    startThread(() -> serve(client));
                }
            } catch (IOException e) {
                pauseAfter(e);
            }
        }
    }

    private void serve(Socket client) {
        try {
            client.setSoTimeout((int) REQUEST_TIMEOUT.toMillis());
            ByteReader request = RegistrarProtocol.receive(client, RegistrarProtocol.DATAGRAM_SIZE);
            int kind = RegistrarProtocol.kindOf(request);
            if (kind == RegistrarProtocol.LIST) {
                sendNames(client);
            } else if (kind == RegistrarProtocol.REGISTER) {
                holdRegistration(
                        client,
                        request.text(RegistrarProtocol.MAX_NAME),
                        RegistrarProtocol.readEndpoints(request),
                        request.u8() != 0);
            }
        } catch (IOException | InterruptedException | ProtocolViolationException e) {
            LOG.debug("A client of the embedded registrar has left: {}", e.toString());
        } finally {
            closeClient(client);
        }
    }

    private void sendNames(Socket client) throws IOException, InterruptedException {
        if (listings.tryAcquire(REQUEST_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)) {
            try {
                RegistrarProtocol.send(client, nodes.names());
            } finally {
                listings.release();
            }
        }
    }

    private void holdRegistration(Socket client, String node, List<Endpoint> endpoints, boolean forOtherHosts)
            throws IOException {
        int result = nodes.add(node, endpoints);
        try {
            if (result == RegistrarProtocol.ACCEPTED && forOtherHosts) {
                openToOtherHosts();
            }
            RegistrarProtocol.send(
                    client,
                    RegistrarProtocol.begin(RegistrarProtocol.REGISTERED).u8(result));
            if (result == RegistrarProtocol.ACCEPTED) {
                client.setSoTimeout(0);
                var unused = client.getInputStream().read();
            }
        } finally {
            if (result == RegistrarProtocol.ACCEPTED) {
                nodes.remove(node);
            }
        }
    }

    /**
     * Rebinds the UDP socket to all interfaces. While all nodes are on loopback, the registrar listens only on
     * loopback.
     */
    private synchronized void openToOtherHosts() throws IOException {
        if (isOpenToOtherHosts || closed) {
            return;
        }
        udp.close();
        DatagramSocket rebound = rebind();
        udp = rebound;
        startThread(() -> resolveLoop(rebound));
    }

    /** Retries, because the old socket's port becomes free only when its reading thread has noticed the close. */
    private DatagramSocket rebind() throws IOException {
        for (int tries = 1; ; tries++) {
            try {
                DatagramSocket rebound = new DatagramSocket(tcp.getLocalPort());
                isOpenToOtherHosts = true;
                return rebound;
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

    private void resolveLoop(DatagramSocket socket) {
        byte[] buffer = new byte[RegistrarProtocol.DATAGRAM_SIZE];
        while (!socket.isClosed()) {
            try {
                DatagramPacket request = new DatagramPacket(buffer, buffer.length);
                socket.receive(request);
                ByteWriter response = nodes.resolve(new ByteReader(buffer, 0, request.getLength()));
                if (response != null && request.getPort() != 0) {
                    socket.send(new DatagramPacket(response.array(), response.size(), request.getSocketAddress()));
                }
            } catch (IOException e) {
                LOG.debug("The embedded registrar has not answered: {}", e.toString());
            }
        }
    }

    /** Pauses, so that a persistent failure, such as running out of file descriptors, does not keep a core busy. */
    private void pauseAfter(IOException failure) {
        if (!tcp.isClosed()) {
            LOG.debug("The embedded registrar tries again after: {}", failure.toString());
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
        }
    }

    private void closeClient(Socket client) {
        clients.remove(client);
        closeQuietly(client);
    }

    /** Closes the ports before the clients, so that the ports are free when the other nodes try to take over. */
    void close() {
        synchronized (this) {
            closed = true;
            udp.close();
        }
        closeQuietly(tcp);
        clients.forEach(this::closeClient);
    }

    static void closeQuietly(Closeable socket) {
        try {
            socket.close();
        } catch (IOException e) {
            LOG.debug("A socket of the embedded registrar did not close", e);
        }
    }
}
