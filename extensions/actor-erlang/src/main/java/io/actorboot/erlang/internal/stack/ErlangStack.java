package io.actorboot.erlang.internal.stack;

import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.erlang.Atom;
import io.actorboot.erlang.Cast;
import io.actorboot.erlang.Opaque;
import io.actorboot.erlang.Tuple;
import io.actorboot.erlang.internal.epmd.Epmd;
import io.actorboot.erlang.internal.term.EncodedTerm;
import io.actorboot.erlang.internal.term.ErlangReference;
import io.actorboot.erlang.internal.term.RecordRegistry;
import io.actorboot.erlang.internal.term.TermCodec;
import io.actorboot.erlang.internal.wire.CookieDigests;
import io.actorboot.net.spi.ReassemblyBudget;
import io.actorboot.net.spi.SendBudget;
import io.actorboot.net.spi.Sockets;
import io.actorboot.net.spi.TcpSockets;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Endpoint;
import io.actorboot.remote.NodeRoute;
import io.actorboot.remote.Registrar;
import io.actorboot.remote.Tls;
import io.actorboot.spi.BuilderSpi;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.TimeSource;
import io.actorboot.spi.transport.Connection;
import io.actorboot.spi.transport.NetworkSpi;
import io.actorboot.spi.transport.Peer;
import io.actorboot.spi.transport.Stack;
import io.actorboot.spi.transport.StackHost;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The network stack that speaks Erlang's distribution protocol for one node. */
public final class ErlangStack implements Stack {

    public static final String NAME = "erlang";

    private static final Pattern NODE_NAME = Pattern.compile("[!-?A-~]+@[!-?A-~]+");

    final StackHost host;
    final ErlangStackSettings settings;
    final Sockets sockets;
    final Executor thread;
    final TimeSource time;
    final TermCodec codec;
    final Epmd epmd;
    final SendBudget sendBudget;
    final ReassemblyBudget reassemblyBudget;
    final ErlangConnectionAcceptor connectionAcceptor;

    /**
     * The pid that represents the node itself, and all code outside processes. To a peer, it is alive as long as the
     * connection lasts.
     */
    final Address.Pid self;

    /** The connections that accept packets, by node name. */
    final ConcurrentMap<String, ErlangConnection> connections = new ConcurrentHashMap<>();

    /** The connections that have been closed but are still writing their queued packets, by node name. */
    final Map<String, ErlangConnection> closingConnections = new HashMap<>();

    /**
     * The handlers of awaited replies, by the tag of the call. All connections share this map, because an Erlang server
     * may forward a call, and the reply may then arrive from any node.
     */
    final Map<ErlangReference, OutboundRequests.ReplyHandler> replyHandlers = new HashMap<>();

    private final AtomicLong referenceCounter = new AtomicLong();
    private final AtomicBoolean isRegistered = new AtomicBoolean();

    private ErlangStack(StackHost host, ErlangStackSettings settings, TermCodec codec) {
        ActorNode node = host.node();
        this.host = host;
        this.settings = settings;
        this.time = NodeSpi.of(node).time();
        this.self = new Address.Pid(node.name(), host.incarnation(), 0);
        this.codec = codec;
        long heap = Runtime.getRuntime().maxMemory();
        this.sendBudget = new SendBudget(host.spec(), heap);
        this.reassemblyBudget = new ReassemblyBudget(ReassemblyBudget.limitFor(host.spec(), heap), time);
        this.sockets = TcpSockets.onOneThread(NAME, host);
        this.thread = sockets.serial();
        this.epmd = new Epmd(sockets, NodeSpi.of(node), host.log(), settings.epmdPort);
        this.connectionAcceptor = new ErlangConnectionAcceptor(this);
    }

    static boolean isNodeName(String name) {
        return name.length() <= 255 && NODE_NAME.matcher(name).matches();
    }

    static String aliveNameOf(String node) {
        return node.substring(0, node.indexOf('@'));
    }

    static String hostOf(String node) {
        return node.substring(node.indexOf('@') + 1);
    }

    ErlangReference newRequestReference() {
        return ErlangReference.ofRequest(self, referenceCounter.incrementAndGet());
    }

    ActorRef ref(Address address) {
        return host.node().ref(address);
    }

    /** Runs a task on the stack's thread after a delay. */
    Cancellable schedule(long nanos, Runnable task) {
        return time.schedule(Math.max(0, nanos), () -> thread.execute(task));
    }

    /** Returns the routes to a node that name this stack. */
    List<NodeRoute> routesTo(String node) {
        return host.node().network().routesTo(node).stream()
                .filter(route -> route.stack().equals(Optional.of(NAME)))
                .toList();
    }

    /** Returns whether this node would use this stack to dial the named node. */
    boolean handlesNode(String node) {
        return host.node().network().routesTo(node).stream()
                .flatMap(route -> route.stack().stream())
                .findFirst()
                .map(NAME::equals)
                .orElseGet(() -> claims(node));
    }

    Optional<Tls> tls() {
        return Optional.ofNullable(settings.tls).or(settings.acceptor::tls).or(host.spec()::tls);
    }

    /**
     * Returns the size of the length before each handshake message. Over TLS, Erlang uses four bytes, as it does for
     * all other frames.
     */
    static int lengthPrefixSize(boolean tls) {
        return tls ? Integer.BYTES : Short.BYTES;
    }

    @Override
    public boolean claims(String node) {
        return settings.match == null || settings.match.matcher(node).matches();
    }

    @Override
    public Optional<Acceptor> ownAcceptor() {
        return Optional.of(settings.acceptor);
    }

    /** Starts an acceptor. Only the first acceptor is registered with epmd. */
    @Override
    public Endpoint listen(Acceptor acceptor) {
        String ownHost = hostOf(self.node());
        String bound = acceptor.host().orElse(ownHost);
        Tls tls = acceptor.tls().or(this::tls).orElse(null);
        int requestedPort = acceptor.port().orElse(0);
        acceptor.cookie().ifPresent(CookieDigests::checkCookie);
        int port = sockets.listen(
                bound,
                requestedPort,
                requestedPort,
                tls,
                pipe -> connectionAcceptor.accept(pipe, acceptor, tls != null));
        int advertised = acceptor.advertisedPort().orElse(port);
        if (!isRegistered.getAndSet(true)) {
            epmd.register(aliveNameOf(self.node()), advertised, !isLoopback(bound));
        }
        return Endpoint.of(NAME, acceptor.advertisedHost().orElse(ownHost), advertised, tls != null);
    }

    private static boolean isLoopback(String host) {
        try {
            return Stream.of(InetAddress.getAllByName(host)).allMatch(InetAddress::isLoopbackAddress);
        } catch (UnknownHostException e) {
            throw new ActorException("the host " + host + " is not known", e);
        }
    }

    @Override
    public Connection open(Peer peer) {
        ErlangConnection connection = new ErlangConnection(this, peer);
        connections.put(peer.name(), connection);
        return connection;
    }

    @Override
    public Optional<Registrar> defaultRegistrar() {
        return Optional.empty();
    }

    @Override
    public void register(Class<?> type) {
        codec.records().register(type);
    }

    /** Does nothing. Erlang cannot read a custom encoding, so such a type is refused when it is sent. */
    @Override
    public <T, S> void substitute(String name, Class<T> type, Class<S> as, Conversion<T, S> out, Conversion<S, T> in) {}

    @Override
    public void close() {
        epmd.close();
        thread.execute(connectionAcceptor::close);
        sockets.close();
    }

    /** Creates the stack when a builder starts its node. */
    public record Provider(ErlangStackSettings settings, BuilderSpi builder) implements Stack.Provider {

        @Override
        public String name() {
            return NAME;
        }

        @Override
        public Stack create(StackHost host) {
            ActorNode node = host.node();
            if (!isNodeName(node.name())) {
                throw new ActorException("Erlang cannot reach a node called " + node.name()
                        + ". Give it a name of ASCII letters, digits, _ and -.");
            }
            if (settings.match == null && builder.networkSpec().isPresent()) {
                throw new ActorException(
                        "the node has a native network too, so it needs a pattern that matches the names of "
                                + "the Erlang nodes. Set actor.erlang.match, or use withMatch.");
            }
            RecordRegistry records = new RecordRegistry();
            settings.records.forEach(records::register);
            TermCodec codec = new TermCodec(node::ref, records, host.spec().maxMessageSize());
            // Register the Erlang types with the native network too, because a value from Erlang may be forwarded to a
            // native node.
            NetworkSpi.of(node)
                    .substitute(
                            "actorboot.erlang.Opaque",
                            Opaque.class,
                            byte[].class,
                            opaque -> ((EncodedTerm) opaque).bytes(),
                            bytes -> (Opaque) codec.decode(bytes));
            node.network().register(Atom.class, Tuple.class, Cast.class);
            settings.records.forEach(node.network()::register);
            return new ErlangStack(host, settings, codec);
        }
    }
}
