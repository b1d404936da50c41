package io.actorboot.net.internal.stack;

import io.actorboot.ActorException;
import io.actorboot.net.internal.tcp.TlsEngines;
import io.actorboot.net.spi.Pipe;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Endpoint;
import io.actorboot.remote.NodeRoute;
import io.actorboot.remote.Registrar;
import io.actorboot.remote.Tls;
import io.actorboot.spi.transport.Stack;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds the candidates for reaching one node, in this order: static routes, the registrar, and proxy routes. A source
 * is consulted only when all earlier candidates have been tried. Only one thread at a time may use this class.
 */
final class ConnectCandidates {

    /** The reason for each failed attempt so far. */
    final List<String> failures = new ArrayList<>();

    private final NativeStack stack;
    private final String node;
    private final List<NodeRoute> directRoutes;
    private final Deque<Runnable> sources = new ArrayDeque<>();
    private final Deque<ConnectCandidate> found = new ArrayDeque<>();

    ConnectCandidates(NativeStack stack, String node) {
        this.stack = stack;
        this.node = node;
        List<NodeRoute> routes = stack.routesTo(node).stream()
                .filter(route -> route.stack().orElse(Stack.NATIVE).equals(Stack.NATIVE))
                .toList();
        this.directRoutes =
                routes.stream().filter(route -> route.relay().isEmpty()).toList();
        directRoutes.stream()
                .filter(ConnectCandidates::hasDestination)
                .forEach(route -> sources.add(() -> addRoute(route)));
        List<NodeRoute> settingsOnlyRoutes = directRoutes.stream()
                .filter(route -> !hasDestination(route)
                        && (route.cookie().isPresent() || route.tls().isPresent()))
                .toList();
        settingsOnlyRoutes.forEach(route -> sources.add(() -> addRoute(route)));
        if (settingsOnlyRoutes.isEmpty()) {
            sources.add(() ->
                    stack.host.node().network().registrar().ifPresent(registrar -> addFromRegistrar(registrar, null)));
        }
        routes.stream()
                .filter(route -> route.relay()
                        .filter(relay -> !relay.equals(node) && !relay.equals(stack.nodeName))
                        .isPresent())
                .forEach(route -> sources.add(() -> addRelayed(route)));
    }

    /** Returns the next candidate, or null if none is left. It may block. */
    @Nullable
    ConnectCandidate next() {
        while (found.isEmpty() && !sources.isEmpty()) {
            sources.removeFirst().run();
        }
        return found.pollFirst();
    }

    private static boolean hasDestination(NodeRoute route) {
        return isStatic(route) || route.registrar().isPresent();
    }

    private static boolean isStatic(NodeRoute route) {
        return route.registrar().isEmpty()
                && (route.host().isPresent() || route.port().isPresent());
    }

    private void addRoute(NodeRoute route) {
        if (isStatic(route)) {
            Tls tls = route.tls().or(this::nodeTls).orElse(null);
            addDirect(
                    route.toString(),
                    route.host().orElse(NativeStack.hostOf(node)),
                    route.port().orElse(NativeStack.FIRST_PORT),
                    tls,
                    route);
        } else {
            route.registrar()
                    .or(stack.host.node().network()::registrar)
                    .ifPresent(registrar -> addFromRegistrar(registrar, route));
        }
    }

    private void addFromRegistrar(Registrar registrar, @Nullable NodeRoute route) {
        List<Endpoint> endpoints;
        try {
            endpoints = registrar.resolve(node).stream()
                    .filter(endpoint -> endpoint.stack().equals(Stack.NATIVE))
                    .toList();
        } catch (RuntimeException e) {
            failures.add(registrar + ": " + (e instanceof ActorException ? e.getMessage() : e));
            return;
        }
        if (endpoints.isEmpty()) {
            failures.add(registrar + ": it does not know the name");
        }
        Optional<NodeRoute> given = Optional.ofNullable(route);
        for (Endpoint endpoint : endpoints) {
            // A registrar's answer never turns TLS off, because the answer could be forged.
            Optional<Tls> tls = setting(route, NodeRoute::tls).or(this::nodeTls);
            addDirect(
                    registrar.toString(),
                    given.flatMap(NodeRoute::host).orElse(endpoint.host()),
                    given.map(known -> known.port().orElse(endpoint.port())).orElse(endpoint.port()),
                    tls.isEmpty() && endpoint.tls() ? fallbackTls() : tls.orElse(null),
                    route);
        }
    }

    /** Returns the node's TLS settings. A node whose acceptors all use TLS also dials with TLS. */
    private Optional<Tls> nodeTls() {
        List<Acceptor> acceptors = stack.host.spec().acceptors();
        boolean onlyTls = !acceptors.isEmpty()
                && acceptors.stream().allMatch(acceptor -> acceptor.tls().isPresent());
        return stack.host.spec().tls().or(() -> onlyTls ? acceptors.getFirst().tls() : Optional.empty());
    }

    /**
     * Returns the TLS settings for a peer that requires TLS when no route configures it. These are the settings of one
     * of this node's acceptors, or else the JVM's default.
     */
    private Tls fallbackTls() {
        return stack.host.spec().acceptors().stream()
                .flatMap(acceptor -> acceptor.tls().stream())
                .findFirst()
                .orElseGet(() -> Tls.of(TlsEngines::defaultContext));
    }

    /**
     * Returns a setting of the route. If the address comes from the node's registrar and the route is null or lacks the
     * setting, the first direct route that has the setting supplies it.
     */
    private <T> Optional<T> setting(@Nullable NodeRoute route, Function<NodeRoute, Optional<T>> getter) {
        Optional<T> first =
                directRoutes.stream().flatMap(any -> getter.apply(any).stream()).findFirst();
        if (route == null) {
            return first;
        }
        return hasDestination(route) || route.relay().isPresent()
                ? getter.apply(route)
                : getter.apply(route).or(() -> first);
    }

    private void addDirect(String source, String host, int port, @Nullable Tls tls, @Nullable NodeRoute route) {
        String label = source + ", at " + Endpoint.of(Stack.NATIVE, host, port, tls != null);
        found.add(candidate(label, () -> stack.sockets.connect(host, port, tls), route));
    }

    private void addRelayed(NodeRoute route) {
        String relay = route.relay().orElseThrow();
        found.add(candidate(
                route + ", through " + relay, () -> TunnelPipe.open(stack, relay, node, route.maxHops()), route));
    }

    private ConnectCandidate candidate(
            String label, Supplier<CompletableFuture<Pipe>> pipes, @Nullable NodeRoute route) {
        String cookie = setting(route, NodeRoute::cookie).orElseGet(stack.host::cookie);
        return new ConnectCandidate(
                label, pipes, cookie, stack.flagsFor(node, setting(route, NodeRoute::flags), cookie));
    }
}
