package io.actorboot.internal.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorNode;
import io.actorboot.Cancellable;
import io.actorboot.RemoteMessage;
import io.actorboot.internal.log.NetworkLogger;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.RecentExits;
import io.actorboot.internal.support.Checks;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Codec;
import io.actorboot.remote.Endpoint;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Network;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.remote.NodeRoute;
import io.actorboot.remote.PeerInfo;
import io.actorboot.remote.Registrar;
import io.actorboot.remote.RemoteNode;
import io.actorboot.spi.transport.ClusterMessage;
import io.actorboot.spi.transport.Connection;
import io.actorboot.spi.transport.NetworkSpi;
import io.actorboot.spi.transport.NodeRequest;
import io.actorboot.spi.transport.Stack;
import io.actorboot.spi.transport.StackHost;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** The network as users and the other modules see it. It starts and closes the stacks. */
public final class NodeNetwork implements Network, NetworkSpi {

    final ActorNode node;
    final NodeRuntime runtime;
    final SessionTable sessions;

    private final @Nullable NetworkSpec spec;
    private final Routes routes = new Routes();
    private final NodeRequestHandler requestHandler;
    private final Logger log;
    private final ConcurrentMap<String, Stack> stacks = new ConcurrentHashMap<>();
    private volatile String cookie;
    private volatile @Nullable Registrar registrar;
    private volatile List<Endpoint> endpoints = List.of();

    // Guarded by this.
    private boolean hasListened;
    private @Nullable Cancellable registration;

    /** With no spec it is disabled. */
    public NodeNetwork(ActorNode node, NodeRuntime runtime, @Nullable NetworkSpec spec, ApplicationStarter starter) {
        this.node = node;
        this.runtime = runtime;
        this.spec = spec;
        this.cookie = spec == null ? "" : spec.cookie();
        this.log = new NetworkLogger(runtime.sinks, null);
        this.requestHandler = new NodeRequestHandler(node, runtime, starter);
        this.sessions = runtime.services.findOrAdd(
                SessionTable.class, () -> new SessionTable(runtime, routes, requestHandler, this::stackFor));
    }

    /** Makes the stacks. From then on the node can dial. */
    public void start(List<Stack.Provider> providers, Optional<Registrar> ofTheCluster) {
        if (spec == null) {
            return;
        }
        for (Stack.Provider provider : providers) {
            if (stacks.containsKey(provider.name())) {
                throw new IllegalArgumentException("the node has been given the stack '" + provider.name() + "' twice");
            }
            stacks.put(provider.name(), provider.create(new Host(spec)));
        }
        registrar = ofTheCluster
                .or(spec::registrar)
                .or(() -> nativeStack().flatMap(Stack::defaultRegistrar))
                .orElse(null);
        spec.routes().forEach(this::addRoute);
        spec.messages().forEach(this::register);
        runtime.recentExits = new RecentExits();
        sessions.enabled = true;
    }

    private Optional<Stack> nativeStack() {
        return Optional.ofNullable(stacks.get(Stack.NATIVE));
    }

    private Optional<Stack> stackFor(String other) {
        return routes.first(other, NodeRoute::stack)
                .map(this::stack)
                .or(() -> stacks.values().stream()
                        .filter(stack -> stack.claims(other))
                        .findFirst())
                .or(this::nativeStack);
    }

    private Stack stack(String name) {
        Stack stack = stacks.get(name);
        if (stack == null) {
            throw new IllegalArgumentException(
                    "no network stack is called '" + name + "'. The node has " + new TreeSet<>(stacks.keySet()));
        }
        return stack;
    }

    @Override
    public synchronized void listen() {
        if (hasListened || spec == null || spec.mode() != Mode.ENABLED) {
            return;
        }
        hasListened = true;
        List<Acceptor> acceptors = new ArrayList<>(spec.acceptors());
        if (acceptors.isEmpty() && nativeStack().isPresent()) {
            acceptors.add(Acceptor.defaults());
        }
        stacks.forEach((name, stack) -> {
            if (acceptors.stream().noneMatch(acceptor -> acceptor.stack().equals(name))) {
                stack.ownAcceptor().ifPresent(acceptors::add);
            }
        });
        endpoints = acceptors.stream()
                .map(acceptor -> stack(acceptor.stack()).listen(acceptor))
                .toList();
        registration = registrar()
                .map(where -> where.register(runtime.name, endpoints))
                .orElse(null);
        log.info("{} accepts nodes at {}", runtime.name, endpoints);
    }

    /** Blocks briefly, for what is queued to be written. */
    public void close() {
        Cancellable registered;
        synchronized (this) {
            hasListened = true;
            registered = registration;
        }
        try {
            if (registered != null) {
                registered.cancel();
            }
        } catch (RuntimeException e) {
            log.warn("{} could not leave its registrar", runtime.name, e);
        }
        sessions.close();
        stacks.values().forEach(Stack::close);
    }

    boolean sharesEnv() {
        return spec != null && spec.sharedEnv();
    }

    /** Returns whether any message waits for its connection to be made. */
    public boolean hasMessagesAwaitingConnection() {
        return sessions.hasMessagesAwaitingConnection();
    }

    @Override
    public Mode mode() {
        return spec == null ? Mode.DISABLED : spec.mode();
    }

    @Override
    public RemoteNode node(String nodeName) {
        String name = Checks.nodeName(nodeName);
        if (name.equals(runtime.name)) {
            throw new IllegalArgumentException(name + " is this node, not another one");
        }
        return new RemoteNodeHandle(this, name);
    }

    @Override
    public RemoteNode connect(String nodeName) {
        RemoteNode other = node(nodeName);
        sessions.forgetFailures(other.name());
        sessions.to(other.name()).awaitConnected();
        return other;
    }

    @Override
    public List<PeerInfo> peers() {
        return sessions.peers();
    }

    @Override
    public List<Endpoint> acceptors() {
        return endpoints;
    }

    @Override
    public Optional<Registrar> registrar() {
        return Optional.ofNullable(registrar);
    }

    @Override
    public void addRoute(NodeRoute route) {
        if (spec != null) {
            route.stack().ifPresent(this::stack);
        }
        routes.add(route);
    }

    @Override
    public boolean removeRoutes(String pattern) {
        return routes.remove(pattern);
    }

    @Override
    public List<NodeRoute> routes() {
        return routes.all();
    }

    @Override
    public List<NodeRoute> routesTo(String nodeName) {
        return routes.to(Checks.nodeName(nodeName));
    }

    @Override
    public void setCookie(String changed) {
        cookie = Checks.cookie(changed);
    }

    @Override
    public void register(Class<?>... types) {
        stacks.values().forEach(stack -> List.of(types).forEach(stack::register));
    }

    @Override
    public <T> void register(Class<T> type, Codec<T> codec) {
        RemoteMessage marked = type.getAnnotation(RemoteMessage.class);
        String name = marked == null || marked.value().isEmpty() ? type.getName() : marked.value();
        substitute(name, type, byte[].class, codec::encode, codec::decode);
    }

    @Override
    public <T, S> void substitute(
            String name, Class<T> type, Class<S> as, Stack.Conversion<T, S> out, Stack.Conversion<S, T> in) {
        stacks.values().forEach(stack -> stack.substitute(name, type, as, out, in));
    }

    @Override
    public void allowSpawn(String factoryName, String... nodeNames) {
        requestHandler.spawns.allow(factoryName, nodeNames);
    }

    @Override
    public void denySpawn(String factoryName) {
        requestHandler.spawns.deny(factoryName);
    }

    @Override
    public void allowApplicationStart(String application, String... nodeNames) {
        requestHandler.starts.allow(application, nodeNames);
    }

    @Override
    public void denyApplicationStart(String application) {
        requestHandler.starts.deny(application);
    }

    @Override
    public void serve(String service, Flag flag, UnaryOperator<Object> answer) {
        requestHandler.serve(service, flag, answer);
    }

    @Override
    public Object ask(String nodeName, String service, Object request) {
        return requireNonNull(
                RemoteRef.ask(runtime, nodeName, new NodeRequest.Service(service, request), Duration.ZERO));
    }

    @Override
    public Cancellable onChange(Runnable listener) {
        sessions.listeners.add(listener);
        return () -> sessions.listeners.remove(listener);
    }

    @Override
    public void onClusterMessage(BiConsumer<String, ClusterMessage> listener) {
        sessions.clusterListener = listener;
    }

    @Override
    public void tell(String nodeName, int link, ClusterMessage message) {
        sessions.to(nodeName).tell(link, message);
    }

    @Override
    public int links() {
        return spec == null ? 0 : spec.links();
    }

    private final class Host implements StackHost {

        private final NetworkSpec settings;

        Host(NetworkSpec settings) {
            this.settings = settings;
        }

        @Override
        public ActorNode node() {
            return node;
        }

        @Override
        public NetworkSpec spec() {
            return settings;
        }

        @Override
        public long incarnation() {
            return runtime.incarnation;
        }

        @Override
        public String cookie() {
            return cookie;
        }

        @Override
        public Logger log() {
            return log;
        }

        @Override
        public Set<Class<?>> contracts() {
            return runtime.actorClasses().flatMap(Contracts::of).collect(Collectors.toSet());
        }

        @Override
        public @Nullable Connection use(String other) {
            return sessions.to(other).connection();
        }

        @Override
        public @Nullable Connection admit(String other, Stack stack) {
            return sessions.admit(other, stack).connection();
        }
    }
}
