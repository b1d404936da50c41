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
 * The ways to one node, found as they are needed: static routes, the registrar, proxy routes. For one thread at a time.
 */
final class Ways {

    /** Why each has failed, so far. */
    final List<String> failures = new ArrayList<>();

    private final NativeStack stack;
    private final String node;
    private final List<NodeRoute> direct;
    private final Deque<Runnable> sources = new ArrayDeque<>();
    private final Deque<Way> found = new ArrayDeque<>();

    Ways(NativeStack stack, String node) {
        this.stack = stack;
        this.node = node;
        List<NodeRoute> routes = stack.routesTo(node).stream()
                .filter(route -> route.stack().orElse(Stack.NATIVE).equals(Stack.NATIVE))
                .toList();
        this.direct = routes.stream().filter(route -> route.relay().isEmpty()).toList();
        direct.stream().filter(Ways::leadsSomewhere).forEach(route -> sources.add(() -> follow(route)));
        List<NodeRoute> settings = direct.stream()
                .filter(route -> !leadsSomewhere(route)
                        && (route.cookie().isPresent() || route.tls().isPresent()))
                .toList();
        settings.forEach(route -> sources.add(() -> follow(route)));
        if (settings.isEmpty()) {
            sources.add(() -> stack.host.node().network().registrar().ifPresent(registrar -> ask(registrar, null)));
        }
        routes.stream()
                .filter(route -> route.relay()
                        .filter(relay -> !relay.equals(node) && !relay.equals(stack.nodeName))
                        .isPresent())
                .forEach(route -> sources.add(() -> relay(route)));
    }

    /** It may block. Null if none is left. */
    @Nullable
    Way next() {
        while (found.isEmpty() && !sources.isEmpty()) {
            sources.removeFirst().run();
        }
        return found.pollFirst();
    }

    private static boolean leadsSomewhere(NodeRoute route) {
        return isStatic(route) || route.registrar().isPresent();
    }

    private static boolean isStatic(NodeRoute route) {
        return route.registrar().isEmpty()
                && (route.host().isPresent() || route.port().isPresent());
    }

    private void follow(NodeRoute route) {
        if (isStatic(route)) {
            Tls tls = route.tls().or(this::nodesTls).orElse(null);
            add(
                    route.toString(),
                    route.host().orElse(NativeStack.hostOf(node)),
                    route.port().orElse(NativeStack.FIRST_PORT),
                    tls,
                    route);
        } else {
            route.registrar().or(stack.host.node().network()::registrar).ifPresent(registrar -> ask(registrar, route));
        }
    }

    private void ask(Registrar registrar, @Nullable NodeRoute route) {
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
            // What a registrar says never switches TLS off: its answer may be forged.
            Optional<Tls> tls = setting(route, NodeRoute::tls).or(this::nodesTls);
            add(
                    registrar.toString(),
                    given.flatMap(NodeRoute::host).orElse(endpoint.host()),
                    given.map(known -> known.port().orElse(endpoint.port())).orElse(endpoint.port()),
                    tls.isEmpty() && endpoint.tls() ? ownTls() : tls.orElse(null),
                    route);
        }
    }

    /** A node that accepts only with TLS dials with it too. */
    private Optional<Tls> nodesTls() {
        List<Acceptor> acceptors = stack.host.spec().acceptors();
        boolean onlyTls = !acceptors.isEmpty()
                && acceptors.stream().allMatch(acceptor -> acceptor.tls().isPresent());
        return stack.host.spec().tls().or(() -> onlyTls ? acceptors.getFirst().tls() : Optional.empty());
    }

    /** For a peer that wants TLS when no route has any: what this node accepts with, or else the JVM's. */
    private Tls ownTls() {
        return stack.host.spec().acceptors().stream()
                .flatMap(acceptor -> acceptor.tls().stream())
                .findFirst()
                .orElseGet(() -> Tls.of(TlsEngines::defaultContext));
    }

    /** The route's own. For the node's registrar, failing that, that of the first route which has one. */
    private <T> Optional<T> setting(@Nullable NodeRoute route, Function<NodeRoute, Optional<T>> which) {
        Optional<T> first =
                direct.stream().flatMap(any -> which.apply(any).stream()).findFirst();
        if (route == null) {
            return first;
        }
        return leadsSomewhere(route) || route.relay().isPresent()
                ? which.apply(route)
                : which.apply(route).or(() -> first);
    }

    private void add(String source, String host, int port, @Nullable Tls tls, @Nullable NodeRoute route) {
        String label = source + ", at " + Endpoint.of(Stack.NATIVE, host, port, tls != null);
        found.add(way(label, () -> stack.sockets.connect(host, port, tls), route));
    }

    private void relay(NodeRoute route) {
        String relay = route.relay().orElseThrow();
        found.add(way(route + ", through " + relay, () -> TunnelPipe.open(stack, relay, node, route.maxHops()), route));
    }

    private Way way(String label, Supplier<CompletableFuture<Pipe>> pipes, @Nullable NodeRoute route) {
        String cookie = setting(route, NodeRoute::cookie).orElseGet(stack.host::cookie);
        return new Way(label, pipes, cookie, stack.flagsFor(node, setting(route, NodeRoute::flags), cookie));
    }
}
