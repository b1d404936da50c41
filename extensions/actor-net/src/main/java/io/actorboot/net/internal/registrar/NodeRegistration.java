package io.actorboot.net.internal.registrar;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorException;
import io.actorboot.Cancellable;
import io.actorboot.NameTakenException;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.bytes.ProtocolViolationException;
import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.remote.Endpoint;
import java.io.IOException;
import java.net.BindException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one node registered with the embedded registrar of its host. Whenever no server is running, this node starts
 * the server if it is allowed to, and registers again.
 */
public final class NodeRegistration implements Cancellable {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Network");
    private static final int TIMEOUT_MILLIS = 2_000;
    private static final Duration INITIAL_BACKOFF = Duration.ofMillis(10);
    private static final Duration MAX_BACKOFF = Duration.ofSeconds(1);

    /**
     * The first registration is retried, because a server or an earlier node with this name may be starting or
     * stopping.
     */
    private static final int MAX_START_ATTEMPTS = 6;

    private final int port;
    private final boolean mayServe;
    private final String node;
    private final ByteWriter request;
    private final ThreadFactory threads;
    private final CountDownLatch cancelled = new CountDownLatch(1);

    // Guarded by this.
    private @Nullable Socket socket;
    private @Nullable RegistrarServer server;

    private NodeRegistration(int port, boolean mayServe, String node, List<Endpoint> endpoints) {
        this.port = port;
        this.mayServe = mayServe;
        this.node = node;
        this.request = RegistrarProtocol.writeEndpoints(
                        endpoints,
                        RegistrarProtocol.begin(RegistrarProtocol.REGISTER).text(node))
                .u8(RegistrarClient.isOnLoopback(node) ? 0 : 1);
        this.threads = Thread.ofVirtual()
                .name("actor-registrar-" + node)
                .inheritInheritableThreadLocals(false)
                .factory();
        if (request.size() > RegistrarProtocol.DATAGRAM_SIZE - Long.BYTES
                || endpoints.size() > RegistrarProtocol.MAX_ENDPOINTS) {
            throw new ActorException(
                    "could not register " + node + ": it has too many acceptors for the embedded registrar");
        }
    }

    public static Cancellable start(int port, boolean mayServe, String node, List<Endpoint> endpoints) {
        NodeRegistration registration = new NodeRegistration(port, mayServe, node, endpoints);
        Socket first;
        try {
            first = registration.registerAtStart();
        } catch (RuntimeException e) {
            registration.cancel();
            throw e;
        }
        requireNonNull(registration.threads.newThread(() -> registration.keepRegistered(first)))
                .start();
        return registration;
    }

    private @Nullable Socket registerAtStart() {
        for (int tries = 1; ; tries++) {
            try {
                return register();
            } catch (IOException | ProtocolViolationException | NameTakenException e) {
                if (!mayServe && e instanceof ConnectException) {
                    LOG.warn(
                            "{} is not registered until another node of this host serves the registrar on port {}",
                            node,
                            port);
                    return null;
                }
                if (tries == MAX_START_ATTEMPTS || e instanceof SocketTimeoutException) {
                    throw e instanceof NameTakenException taken
                            ? taken
                            : new ActorException(
                                    "could not register " + node + " on port " + port + ": " + SafeText.rootMessage(e)
                                            + ". Free that port, or set actor.network.registrar.port.",
                                    e);
                }
                backOff(tries);
            }
        }
    }

    private Socket register() throws IOException {
        Socket attempt = new Socket();
        try {
            prepare(attempt);
            attempt.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), TIMEOUT_MILLIS);
            attempt.setSoTimeout(TIMEOUT_MILLIS);
            RegistrarProtocol.send(attempt, request);
            int result = RegistrarProtocol.expect(
                            RegistrarProtocol.REGISTERED,
                            RegistrarProtocol.receive(attempt, RegistrarProtocol.DATAGRAM_SIZE))
                    .u8();
            if (result == RegistrarProtocol.NAME_TAKEN) {
                throw new NameTakenException(
                        "a node called " + node + " runs on this host already. Choose another name.");
            } else if (result != RegistrarProtocol.ACCEPTED) {
                throw new IOException("the registrar has " + RegistrarProtocol.MAX_NODES + " nodes already");
            }
            attempt.setSoTimeout(0);
            return attempt;
        } catch (IOException | RuntimeException e) {
            attempt.close();
            throw e;
        }
    }

    private synchronized void prepare(Socket attempt) throws IOException {
        if (isCancelled()) {
            throw new IOException("the node has closed");
        }
        socket = attempt;
        if (mayServe && server == null) {
            try {
                server = RegistrarServer.start(port, threads);
            } catch (BindException e) {
                LOG.debug("{} leaves the registrar to whoever has port {}", node, port);
            }
        }
    }

    private void keepRegistered(@Nullable Socket first) {
        if (first != null) {
            awaitDisconnect(first);
        }
        for (int tries = 0; !isCancelled(); tries++) {
            try {
                awaitDisconnect(register());
                tries = 0;
            } catch (IOException | ProtocolViolationException | NameTakenException e) {
                if (tries == MAX_START_ATTEMPTS && first != null && !isCancelled()) {
                    LOG.warn(
                            "{} is not registered on port {}, and keeps trying: {}",
                            node,
                            port,
                            SafeText.rootMessage(e));
                }
            }
            backOff(tries);
        }
    }

    private void awaitDisconnect(Socket registered) {
        try (registered) {
            var unused = registered.getInputStream().read();
        } catch (IOException e) {
            LOG.debug("{} has lost the registrar: {}", node, e.toString());
        }
    }

    private void backOff(int tries) {
        try {
            var unused = cancelled.await(
                    Math.min(INITIAL_BACKOFF.toMillis() << Math.min(tries, 10), MAX_BACKOFF.toMillis()),
                    TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private boolean isCancelled() {
        return cancelled.getCount() == 0;
    }

    @Override
    public synchronized boolean cancel() {
        if (isCancelled()) {
            return false;
        }
        cancelled.countDown();
        if (server != null) {
            server.close();
        }
        if (socket != null) {
            RegistrarServer.closeQuietly(socket);
        }
        return true;
    }
}
