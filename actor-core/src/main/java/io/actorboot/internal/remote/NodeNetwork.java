package io.actorboot.internal.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContract;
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
import io.actorboot.spi.transport.LostNode;
import io.actorboot.spi.transport.NetworkSpi;
import io.actorboot.spi.transport.NodeRequest;
import io.actorboot.spi.transport.Stack;
import io.actorboot.spi.transport.StackHost;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** The network as users and the other modules see it. It starts and closes the stacks. */
public final class NodeNetwork implements Network, NetworkSpi {

    final NodeRuntime runtime;
    final SessionTable sessions;

    private final @Nullable NetworkSpec spec;

    private final Logger log;
    private final ConcurrentMap<String, Stack> stacks = new ConcurrentHashMap<>();
    private volatile String cookie;
    private volatile @Nullable Registrar registrar;
    private volatile List<Endpoint> endpoints = List.of();

    // Guarded by this.
    private boolean hasListened;
    private @Nullable Cancellable registration;

    /** If the spec is null, the network is disabled. */
    public NodeNetwork(NodeRuntime runtime, @Nullable NetworkSpec spec, ApplicationStarter starter) {
        this.runtime = runtime;
        this.spec = spec;
        this.cookie = spec == null ? "" : spec.cookie();
        this.log = new NetworkLogger(runtime.sinks, null);
        this.sessions = new SessionTable(runtime, starter, this::stackFor);
        runtime.services.findOrAdd(SessionTable.class, () -> sessions);
    }

    /** Creates the stacks. From then on the node can dial other nodes. */
    public void start(List<Stack.Provider> providers, Optional<Registrar> clusterRegistrar) {
        if (spec == null) {
            return;
        }
        for (Stack.Provider provider : providers) {
            if (stacks.containsKey(provider.name())) {
                throw new IllegalArgumentException("the node has been given the stack '" + provider.name() + "' twice");
            }
            stacks.put(provider.name(), provider.create(new Host(this, runtime.node, spec, runtime.incarnation, log)));
        }
        registrar = clusterRegistrar
                .or(spec::registrar)
                .or(() -> nativeStack().flatMap(Stack::defaultRegistrar))
                .orElse(null);
        spec.routes().forEach(this::addRoute);
        spec.messages().forEach(this::register);
        runtime.recentExits = new RecentExits();
        sessions.maxQueuedBytes = spec.maxQueuedBytes();
        sessions.enabled = true;
    }

    private Optional<Stack> nativeStack() {
        return Optional.ofNullable(stacks.get(Stack.NATIVE));
    }

    private Optional<Stack> stackFor(String other) {
        Optional<Stack> routed = sessions.routes.first(other, NodeRoute::stack).map(this::stack);
        Stream<Stack> claiming = stacks.values().stream().filter(stack -> stack.claims(other));
        return routed.or(claiming::findFirst).or(this::nativeStack);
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
        registration = registrar == null ? null : registrar.register(runtime.name, endpoints);
        log.info("{} accepts nodes at {}", runtime.name, endpoints);
    }

    /** Closes the connections. It blocks briefly, until the queued packets are written. */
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
        sessions.backoff.reset(other.name());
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
        sessions.routes.add(route);
    }

    @Override
    public boolean removeRoutes(String pattern) {
        return sessions.routes.remove(pattern);
    }

    @Override
    public List<NodeRoute> routes() {
        return sessions.routes.all();
    }

    @Override
    public List<NodeRoute> routesTo(String nodeName) {
        return sessions.routes.to(Checks.nodeName(nodeName));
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
    public <T, S> void substituteByDefault(
            String name, Class<T> type, Class<S> as, Stack.Conversion<T, S> out, Stack.Conversion<S, T> in) {
        stacks.values().forEach(stack -> stack.substituteByDefault(name, type, as, out, in));
    }

    @Override
    public void registerRejection(Class<?> type) {
        stacks.values().forEach(stack -> stack.registerRejection(type));
    }

    @Override
    public void allowSpawn(String factoryName, String... nodeNames) {
        sessions.requestHandler.spawns.allow(factoryName, nodeNames);
    }

    @Override
    public void denySpawn(String factoryName) {
        sessions.requestHandler.spawns.deny(factoryName);
    }

    @Override
    public void allowApplicationStart(String application, String... nodeNames) {
        sessions.requestHandler.starts.allow(application, nodeNames);
    }

    @Override
    public void denyApplicationStart(String application) {
        sessions.requestHandler.starts.deny(application);
    }

    @Override
    public void serve(String service, Flag flag, UnaryOperator<Object> answer) {
        sessions.requestHandler.serve(service, flag, answer);
    }

    @Override
    public Object ask(String nodeName, String service, Object request) {
        NodeRequest wrapped = new NodeRequest.Service(service, request);
        return requireNonNull(RemoteRef.ask(runtime, nodeName, wrapped, runtime.callTimeoutNanos));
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
        sessions.to(nodeName).tell(link, new NodeRequest.ForCluster(message));
    }

    @Override
    public void rerouteCalls(String owner, Predicate<String> understands) {
        Session session = sessions.live(owner);
        if (session != null && understands.test(owner)) {
            session.rerouting.begin(understands);
        }
    }

    @Override
    public CompletableFuture<?> dial(String nodeName) {
        return sessions.to(nodeName).connectOutcome();
    }

    @Override
    public List<LostNode> lostNodes() {
        return sessions.lost();
    }

    @Override
    public void forgetLost(String nodeName) {
        sessions.lostNodes.forget(nodeName);
    }

    @Override
    public int links() {
        return spec == null ? 0 : spec.links();
    }

    @Override
    public int openRequests() {
        return sessions.openRequests();
    }

    private record Host(NodeNetwork network, ActorNode node, NetworkSpec spec, long incarnation, Logger log)
            implements StackHost {

        @Override
        public String cookie() {
            return network.cookie;
        }

        @Override
        public Set<Class<?>> contracts() {
            return network.runtime.actorClasses().flatMap(Host::contractsOf).collect(Collectors.toSet());
        }

        private static Stream<Class<?>> contractsOf(Class<?> type) {
            Stream<Class<?>> parents =
                    Stream.concat(Stream.of(type.getInterfaces()), Stream.ofNullable(type.getSuperclass()));
            Stream<Class<?>> inherited = parents.flatMap(Host::contractsOf);
            boolean isContract = type.isInterface() && type.isAnnotationPresent(ActorContract.class);
            return isContract ? Stream.concat(Stream.of(type), inherited) : inherited;
        }

        @Override
        public @Nullable Connection connectionTo(String other) {
            return network.sessions.to(other).connection();
        }

        @Override
        public @Nullable Connection admit(String other, Stack stack) {
            return network.sessions.admit(other, stack).connection();
        }
    }
}
