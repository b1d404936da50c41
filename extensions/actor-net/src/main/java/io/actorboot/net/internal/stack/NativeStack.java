package io.actorboot.net.internal.stack;

import io.actorboot.net.EmbeddedRegistrar;
import io.actorboot.net.internal.codec.TypeRegistry;
import io.actorboot.net.spi.ReassemblyBudget;
import io.actorboot.net.spi.SendBudget;
import io.actorboot.net.spi.Sockets;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Endpoint;
import io.actorboot.remote.Flags;
import io.actorboot.remote.NodeRoute;
import io.actorboot.remote.Registrar;
import io.actorboot.remote.Tls;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.TimeSource;
import io.actorboot.spi.transport.Connection;
import io.actorboot.spi.transport.Peer;
import io.actorboot.spi.transport.Stack;
import io.actorboot.spi.transport.StackHost;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicLong;

/** The native network stack of one node, which implements Actor Boot's own protocol. */
public final class NativeStack implements Stack {

    static final int FIRST_PORT = 15_000;

    private static final int PORT_COUNT = 1_000;

    final StackHost host;
    final Sockets sockets;
    final TypeRegistry types;
    final TimeSource time;
    final String nodeName;
    final SendBudget sendBudget;
    final ReassemblyBudget reassemblyBudget;
    final ConnectionAcceptor connectionAcceptor = new ConnectionAcceptor(this);

    /** The connections that have not ended. */
    final ConcurrentMap<String, NativeConnection> connections = new ConcurrentHashMap<>();

    private final AtomicLong epochs = new AtomicLong();

    public NativeStack(StackHost host, Sockets sockets) {
        this.host = host;
        this.sockets = sockets;
        this.types = new TypeRegistry(
                host.node(), host::contracts, host.spec().codec().orElse(null));
        this.time = NodeSpi.of(host.node()).time();
        this.nodeName = host.node().name();
        long heap = Runtime.getRuntime().maxMemory();
        this.sendBudget = new SendBudget(host.spec(), heap);
        this.reassemblyBudget = new ReassemblyBudget(ReassemblyBudget.limitFor(host.spec(), heap), time);
    }

    static String hostOf(String node) {
        return node.substring(node.indexOf('@') + 1);
    }

    @Override
    public Endpoint listen(Acceptor acceptor) {
        String bound = acceptor.host().orElse(hostOf(nodeName));
        Tls tls = acceptor.tls().or(host.spec()::tls).orElse(null);
        int port = sockets.listen(
                bound,
                acceptor.port().orElse(FIRST_PORT),
                acceptor.port().orElse(FIRST_PORT + PORT_COUNT - 1),
                tls,
                pipe -> connectionAcceptor.accept(pipe, acceptor, null));
        boolean isWildcard = bound.equals("0.0.0.0") || bound.equals("::");
        return Endpoint.of(
                NATIVE,
                acceptor.advertisedHost().orElse(isWildcard ? hostOf(nodeName) : bound),
                acceptor.advertisedPort().orElse(port),
                tls != null);
    }

    @Override
    public Connection open(Peer peer) {
        NativeConnection connection = new NativeConnection(this, peer, epochs.incrementAndGet());
        connections.put(peer.name(), connection);
        return connection;
    }

    List<NodeRoute> routesTo(String node) {
        return host.node().network().routesTo(node);
    }

    /**
     * Returns what this node accepts from another node. Explicit flags of the acceptor or route take precedence. A node
     * can claim any name, so a route that has a cookie applies only if the node has proved that cookie.
     */
    Flags flagsFor(String node, Optional<Flags> explicit, String cookie) {
        return explicit.or(() -> routesTo(node).stream()
                        .filter(route -> route.cookie().orElse(cookie).equals(cookie))
                        .flatMap(route -> route.flags().stream())
                        .findFirst())
                .orElse(host.spec().flags());
    }

    /** Runs code that may block, outside every lock and event loop. */
    void runInBackground(Runnable code) {
        NodeSpi.of(host.node()).execute(code);
    }

    @Override
    public Optional<Registrar> defaultRegistrar() {
        return Optional.of(EmbeddedRegistrar.defaults());
    }

    @Override
    public void register(Class<?> type) {
        types.register(type);
    }

    @Override
    public <T, S> void substitute(String name, Class<T> type, Class<S> as, Conversion<T, S> out, Conversion<S, T> in) {
        types.substitute(name, type, as, out, in);
    }

    @Override
    public <T, S> void substituteByDefault(
            String name, Class<T> type, Class<S> as, Conversion<T, S> out, Conversion<S, T> in) {
        types.substituteByDefault(name, type, as, out, in);
    }

    @Override
    public void registerRejection(Class<?> type) {
        types.registerRejection(type);
    }

    @Override
    public void close() {
        connectionAcceptor.close();
        sockets.close();
    }
}
