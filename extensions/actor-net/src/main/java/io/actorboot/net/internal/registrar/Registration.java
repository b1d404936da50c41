package io.actorboot.net.internal.registrar;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorException;
import io.actorboot.Cancellable;
import io.actorboot.NameTakenException;
import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.net.internal.bytes.Malformed;
import io.actorboot.net.internal.bytes.Texts;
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

/** Keeps one node registered. Whenever it finds no server, it becomes the server if it may, and registers again. */
public final class Registration implements Cancellable {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Network");
    private static final int PATIENCE_MILLIS = 2_000;
    private static final Duration FIRST_PAUSE = Duration.ofMillis(10);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(1);

    /** At the start. A server may be just coming or going, and so may the last node of this name. */
    private static final int TRIES = 6;

    private final int port;
    private final boolean mayServe;
    private final String node;
    private final Bytes request;
    private final ThreadFactory threads;
    private final CountDownLatch cancelled = new CountDownLatch(1);

    // Guarded by this.
    private @Nullable Socket socket;
    private @Nullable RegistrarServer server;

    private Registration(int port, boolean mayServe, String node, List<Endpoint> endpoints) {
        this.port = port;
        this.mayServe = mayServe;
        this.node = node;
        this.request = Messages.write(
                        endpoints, Messages.begin(Messages.REGISTER).text(node))
                .u8(Resolver.isOnLoopback(node) ? 0 : 1);
        this.threads = Thread.ofVirtual()
                .name("actor-registrar-" + node)
                .inheritInheritableThreadLocals(false)
                .factory();
        if (request.size() > Messages.DATAGRAM - Long.BYTES || endpoints.size() > Messages.MAX_ENDPOINTS) {
            throw new ActorException(
                    "could not register " + node + ": it has too many acceptors for the embedded registrar");
        }
    }

    public static Cancellable start(int port, boolean mayServe, String node, List<Endpoint> endpoints) {
        Registration registration = new Registration(port, mayServe, node, endpoints);
        Socket first;
        try {
            first = registration.registerAtStart();
        } catch (RuntimeException e) {
            registration.cancel();
            throw e;
        }
        requireNonNull(registration.threads.newThread(() -> registration.keepUp(first)))
                .start();
        return registration;
    }

    private @Nullable Socket registerAtStart() {
        for (int tries = 1; ; tries++) {
            try {
                return register();
            } catch (IOException | Malformed | NameTakenException e) {
                if (!mayServe && e instanceof ConnectException) {
                    LOG.warn(
                            "{} is not registered until another node of this host serves the registrar on port {}",
                            node,
                            port);
                    return null;
                }
                if (tries == TRIES || e instanceof SocketTimeoutException) {
                    throw e instanceof NameTakenException taken
                            ? taken
                            : new ActorException(
                                    "could not register " + node + " on port " + port + ": " + Texts.of(e)
                                            + ". Free that port, or set actor.network.registrar.port.",
                                    e);
                }
                pause(tries);
            }
        }
    }

    private Socket register() throws IOException {
        Socket attempt = new Socket();
        try {
            prepare(attempt);
            attempt.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), PATIENCE_MILLIS);
            attempt.setSoTimeout(PATIENCE_MILLIS);
            Messages.send(attempt, request);
            int verdict = Messages.expect(Messages.REGISTERED, Messages.receive(attempt, Messages.DATAGRAM))
                    .u8();
            if (verdict == Messages.NAME_TAKEN) {
                throw new NameTakenException(
                        "a node called " + node + " runs on this host already. Choose another name.");
            } else if (verdict != Messages.ACCEPTED) {
                throw new IOException("the registrar has " + Messages.MAX_NODES + " nodes already");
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

    private void keepUp(@Nullable Socket first) {
        if (first != null) {
            awaitEnd(first);
        }
        for (int tries = 0; !isCancelled(); tries++) {
            try {
                awaitEnd(register());
                tries = 0;
            } catch (IOException | Malformed | NameTakenException e) {
                if (tries == TRIES && first != null && !isCancelled()) {
                    LOG.warn("{} is not registered on port {}, and keeps trying: {}", node, port, Texts.of(e));
                }
            }
            pause(tries);
        }
    }

    private void awaitEnd(Socket registered) {
        try (registered) {
            var unused = registered.getInputStream().read();
        } catch (IOException e) {
            LOG.debug("{} has lost the registrar: {}", node, e.toString());
        }
    }

    private void pause(int tries) {
        try {
            var unused = cancelled.await(
                    Math.min(FIRST_PAUSE.toMillis() << Math.min(tries, 10), LONGEST_PAUSE.toMillis()),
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
