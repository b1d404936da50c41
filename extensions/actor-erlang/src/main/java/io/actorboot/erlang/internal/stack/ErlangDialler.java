package io.actorboot.erlang.internal.stack;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.erlang.internal.wire.ErlangDiallingHandshake;
import io.actorboot.erlang.internal.wire.SetupChannel;
import io.actorboot.remote.NodeRoute;
import io.actorboot.remote.Tls;
import io.actorboot.spi.NodeSpi;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Connects to an Erlang node. It tries the configured routes in order, and then asks the epmd of the node's host. */
final class ErlangDialler {

    /**
     * When two nodes dial each other at once, the loser waits this long for the winner's connection before it tries
     * again.
     */
    private static final Duration SIMULTANEOUS_CONNECT_DELAY = Duration.ofMillis(200);

    private static final int MAX_SIMULTANEOUS_CONNECTS = 25;

    private final ErlangStack stack;
    private final ErlangConnection connection;
    private final String node;
    private final Deque<NodeRoute> remainingRoutes;
    private final List<String> failures = new ArrayList<>();
    private @Nullable SetupChannel handshake;
    private int simultaneousConnects;

    ErlangDialler(ErlangStack stack, ErlangConnection connection) {
        this.stack = stack;
        this.connection = connection;
        this.node = connection.peer.name();
        this.remainingRoutes = new ArrayDeque<>(stack.routesTo(node));
        if (remainingRoutes.stream()
                .allMatch(route -> route.host().isPresent() || route.port().isPresent())) {
            remainingRoutes.add(epmdRoute(remainingRoutes));
        }
    }

    /**
     * Returns the fallback route. It takes the TLS settings and the cookie of the configured routes, so that it is no
     * less secure than they are.
     */
    private static NodeRoute epmdRoute(Collection<NodeRoute> routes) {
        NodeRoute plain = NodeRoute.matching(".*");
        NodeRoute secured = routes.stream()
                .flatMap(route -> route.tls().stream())
                .findFirst()
                .map(plain::withTls)
                .orElse(plain);
        return routes.stream()
                .flatMap(route -> route.cookie().stream())
                .findFirst()
                .map(secured::withCookie)
                .orElse(secured);
    }

    boolean isInHandshake() {
        return handshake != null && !handshake.isDone();
    }

    void tryNext() {
        NodeRoute route = remainingRoutes.peekFirst();
        if (!connection.isConnecting()) {
            return;
        }
        if (route == null) {
            connection.end("tried " + String.join("; ", failures), false);
        } else if (route.relay().isPresent() || route.registrar().isPresent()) {
            failed(route.toString(), "an Erlang node is found by epmd or a port, not by a relay or a registrar");
        } else {
            String host = route.host().orElse(ErlangStack.hostOf(node));
            route.port()
                    .ifPresentOrElse(
                            port -> connect(route, host, port),
                            () -> attempt(
                                    "epmd at " + host + ":" + stack.settings.epmdPort,
                                    () -> stack.epmd.portOf(ErlangStack.aliveNameOf(node), host),
                                    port -> connect(route, host, port)));
        }
    }

    /** Starts a step on the node's executor, where it may block, and continues on the stack's thread. */
    private <T> void attempt(String label, Supplier<CompletableFuture<T>> step, Consumer<T> then) {
        var unused = CompletableFuture.completedFuture(step)
                .thenComposeAsync(Supplier::get, NodeSpi.of(stack.host.node())::execute)
                .thenAcceptAsync(then, stack.thread)
                .exceptionallyAsync(
                        failure -> {
                            Throwable cause = requireNonNullElse(failure.getCause(), failure);
                            failed(label, requireNonNullElse(cause.getMessage(), cause.toString()));
                            return null;
                        },
                        stack.thread);
    }

    private void connect(NodeRoute route, String host, int port) {
        Tls tls = route.tls().or(stack::tls).orElse(null);
        String label = host + ":" + port + (tls == null ? "" : " (TLS)");
        String cookie = route.cookie().orElse(stack.settings.cookie);
        attempt(label, () -> stack.sockets.connect(host, port, tls), pipe -> {
            SetupChannel channel = new SetupChannel(
                    pipe, ErlangStack.lengthPrefixSize(tls != null), stack.time, reason -> failed(label, reason));
            // If the peer is dialling this node, a second handshake would make the peer abandon its own attempt.
            if (!connection.isConnecting() || stack.connectionAcceptor.hasHandshakeFrom(node)) {
                channel.fail(ErlangDiallingHandshake.SIMULTANEOUS_CONNECT);
                return;
            }
            handshake = channel;
            new ErlangDiallingHandshake(
                            channel,
                            node,
                            cookie,
                            connection::isConnecting,
                            peerCapabilities -> connection.establish(channel, peerCapabilities, true, tls != null))
                    .start(stack.self);
        });
    }

    private void failed(String label, String reason) {
        boolean isSimultaneous = reason.equals(ErlangDiallingHandshake.SIMULTANEOUS_CONNECT)
                || stack.connectionAcceptor.hasHandshakeFrom(node);
        if (isSimultaneous && ++simultaneousConnects < MAX_SIMULTANEOUS_CONNECTS) {
            stack.schedule(SIMULTANEOUS_CONNECT_DELAY.toNanos(), this::tryNext);
        } else {
            failures.add(label + ": " + reason);
            remainingRoutes.removeFirst();
            tryNext();
        }
    }

    void stop() {
        if (isInHandshake()) {
            requireNonNull(handshake).finish();
        }
    }
}
