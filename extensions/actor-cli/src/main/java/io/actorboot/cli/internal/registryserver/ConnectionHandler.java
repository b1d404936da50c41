package io.actorboot.cli.internal.registryserver;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.Cancellable;
import io.actorboot.ExitStatus;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.io.Connected;
import io.actorboot.io.ConnectionInfo;
import io.actorboot.io.Disconnected;
import io.actorboot.io.MetaProcess;
import io.actorboot.io.TextReceived;
import io.actorboot.net.LocalAddress;
import io.actorboot.net.spi.RegistryMessage;
import io.actorboot.net.spi.RegistryMessage.Hello;
import io.actorboot.spi.cluster.Store;
import java.net.InetSocketAddress;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SequencedMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Owns the registry's connections. The first line of a connection must be a {@code Hello} with the correct token. The
 * handler forwards all later lines to the {@link RegistryState} of the cluster that the {@code Hello} names.
 *
 * <p>It starts a state actor for the first connection of a cluster, and stops the actor when the actor reports that it
 * is empty. Both actors count the cluster's connections, so the handler can tell when such a report has crossed with a
 * new connection.
 */
final class ConnectionHandler implements Actor {

    static final String NAME = "connection-handler";
    static final String LOGGER = "io.actorboot.Registry";

    /**
     * How many connections may be in the TLS handshake, and how many may owe their first line. Beyond that the oldest
     * is dropped, because refusing the newest would let idle sockets keep every node out.
     */
    static final int MAX_UNAUTHENTICATED = 256;

    private static final Logger LOG = LoggerFactory.getLogger(LOGGER);
    private static final Duration HELLO_TIMEOUT = Duration.ofSeconds(5);
    private static final int MAX_LOGGED_REFUSALS = 10;

    private final MetaProcess listener;
    private final byte[] token;
    private final long started = System.nanoTime();
    private final SequencedMap<ActorRef, PendingConnection> unauthenticated = new LinkedHashMap<>();
    private final Map<ActorRef, ActorRef> statesByConnection = new HashMap<>();
    private final Map<String, StateEntry> statesByCluster = new HashMap<>();
    private RegistryConfig config;
    private int refusals;

    ConnectionHandler(MetaProcess listener, String token, RegistryConfig config) {
        this.listener = listener;
        this.token = token.getBytes(UTF_8);
        this.config = config;
    }

    @Override
    public void onStart(ActorContext ctx) {
        InetSocketAddress at = ctx.spawnMeta(listener).call(new LocalAddress());
        LOG.info("The registry listens at {}:{}", at.getHostString(), at.getPort());
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) {
        switch (message) {
            case Connected(ActorRef connection, ConnectionInfo info) -> awaitHello(ctx, connection, info);
            case TextReceived line -> handleLine(ctx, line.connection(), line.text());
            case Disconnected end -> forget(end.connection());
            case HelloTimeout(ActorRef connection) -> {
                if (unauthenticated.containsKey(connection)) {
                    refuse(ctx, connection, "it has not said who it is");
                }
            }
            case RegistryConfig changed -> {
                config = changed;
                statesByCluster.values().forEach(entry -> entry.state().send(changed));
            }
            case RegistryState.Empty(String cluster, long connectionCount) -> {
                StateEntry entry = statesByCluster.get(cluster);
                if (entry != null && entry.state().equals(ctx.sender()) && entry.connectionCount() == connectionCount) {
                    // Equal counts show that no new connection is on its way to the state actor.
                    statesByCluster.remove(cluster);
                    ctx.unlink(entry.state());
                    ctx.node().exit(entry.state(), ExitStatus.SHUTDOWN);
                }
            }
            case ReportRefusals count -> {
                if (refusals > MAX_LOGGED_REFUSALS) {
                    LOG.warn("{} more connections have been refused", refusals - MAX_LOGGED_REFUSALS);
                }
                refusals = 0;
            }
            default -> ctx.unhandled();
        }
    }

    private void awaitHello(ActorContext ctx, ActorRef connection, ConnectionInfo info) {
        Cancellable timer = ctx.sendAfter(HELLO_TIMEOUT, ctx.self(), new HelloTimeout(connection));
        unauthenticated.put(connection, new PendingConnection(info, timer));
        if (unauthenticated.size() > MAX_UNAUTHENTICATED) {
            String reason = "more than " + MAX_UNAUTHENTICATED + " connections have not said who they are";
            refuse(ctx, unauthenticated.firstEntry().getKey(), reason);
        }
    }

    private void handleLine(ActorContext ctx, ActorRef connection, String line) {
        ActorRef state = statesByConnection.get(connection);
        try {
            if (state != null) {
                state.send(new RegistryState.ClientMessage(connection, RegistryMessage.parse(line)));
            } else if (unauthenticated.containsKey(connection)) {
                admit(ctx, connection, checkHello(RegistryMessage.parse(line)));
            }
        } catch (IllegalArgumentException e) {
            refuse(ctx, connection, String.valueOf(e.getMessage()));
        }
    }

    private Hello checkHello(RegistryMessage first) {
        if (!(first instanceof Hello hello)
                || !MessageDigest.isEqual(hello.token().getBytes(UTF_8), token)) {
            throw new IllegalArgumentException("the token is wrong");
        }
        if (hello.format() != RegistryMessage.FORMAT) {
            throw new IllegalArgumentException(
                    "the node has a later format than " + RegistryMessage.FORMAT + ". Upgrade the registry");
        }
        if (!hello.node().matches("[^@\\p{Cc}]{1,255}@[^@\\p{Cc}]{1,255}")) {
            throw new IllegalArgumentException("that is not a node's name");
        }
        var unused = ClusterSpec.named(hello.cluster());
        Store.Lease.check(Duration.ofSeconds(Math.clamp(hello.ttl(), 0, Integer.MAX_VALUE)));
        return hello;
    }

    private void admit(ActorContext ctx, ActorRef connection, Hello hello) {
        forget(connection);
        StateEntry before = statesByCluster.get(hello.cluster());
        ActorRef state = before != null ? before.state() : spawnState(ctx, hello.cluster(), config);
        statesByCluster.put(hello.cluster(), new StateEntry(state, before == null ? 1 : before.connectionCount() + 1));
        statesByConnection.put(connection, state);
        state.send(new RegistryState.ClientConnected(
                connection, hello.node(), hello.ttl(), Duration.ofNanos(System.nanoTime() - started)));
    }

    /**
     * Starts the state actor of a cluster. The two actors are linked in both directions, so if either crashes, all
     * connections close and all nodes register again.
     */
    private static ActorRef spawnState(ActorContext ctx, String cluster, RegistryConfig currentConfig) {
        ActorRef handler = ctx.self();
        ActorRef state = ctx.spawn(() -> new RegistryState(cluster, currentConfig, handler));
        ctx.link(state);
        return state;
    }

    private void refuse(ActorContext ctx, ActorRef connection, String reason) {
        PendingConnection pending = unauthenticated.get(connection);
        if (++refusals == 1) {
            ctx.sendAfter(Duration.ofSeconds(10), ctx.self(), new ReportRefusals());
        }
        if (refusals <= MAX_LOGGED_REFUSALS) {
            LOG.warn(
                    "{} is refused: {}",
                    pending == null
                            ? "A node"
                            : "The client at "
                                    + pending.info()
                                            .remoteAddress()
                                            .map(at -> at.getHostString() + ":" + at.getPort())
                                            .orElse("an unknown address"),
                    reason);
        }
        forget(connection);
        connection.send(new RegistryMessage.Refused(reason).toLine());
        ctx.node().exit(connection, ExitStatus.NORMAL);
    }

    private void forget(ActorRef connection) {
        PendingConnection pending = unauthenticated.remove(connection);
        if (pending != null) {
            pending.timer().cancel();
        }
        ActorRef state = statesByConnection.remove(connection);
        if (state != null) {
            state.send(new RegistryState.ClientDisconnected(connection));
        }
    }

    private record PendingConnection(ConnectionInfo info, Cancellable timer) {}

    private record StateEntry(ActorRef state, long connectionCount) {}

    private record HelloTimeout(ActorRef connection) {}

    private record ReportRefusals() {}
}
