package io.actorboot.internal.remote;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.internal.log.NetworkLogger;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.Formatting;
import io.actorboot.remote.NodeRoute;
import io.actorboot.remote.PeerInfo;
import io.actorboot.spi.transport.ClusterMessage;
import io.actorboot.spi.transport.Connection;
import io.actorboot.spi.transport.LostNode;
import io.actorboot.spi.transport.Stack;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.event.Level;

/** The sessions of a node: at most one with each other node, made on first use. Safe on any thread. */
public final class SessionTable {

    final List<Runnable> listeners = new CopyOnWriteArrayList<>();

    final NodeRuntime runtime;
    final NodeRequestHandler requestHandler;
    final ReconnectBackoff backoff;
    final LostNodes lostNodes;
    final Routes routes = new Routes();

    /** Gets what the clusters of other nodes tell this node, with the name of the sender. */
    volatile BiConsumer<String, ClusterMessage> clusterListener = (from, message) -> {};

    public final StreamOffers streamOffers;

    /** It is set once, before the network starts. */
    public volatile @Nullable SessionListener groups;

    /** False until the stacks have been created. It stays false on a node without a network. */
    volatile boolean enabled;

    /** The limit of what may wait to be written to one node. */
    volatile long maxQueuedBytes;

    private final Function<String, Optional<Stack>> stacks;

    private final ConcurrentMap<String, Session> byNode = new ConcurrentHashMap<>();

    /** Guarded by this object's lock, which is also held while a session is added. */
    private boolean closed;

    SessionTable(NodeRuntime runtime, ApplicationStarter starter, Function<String, Optional<Stack>> stacks) {
        this.runtime = runtime;
        this.requestHandler = new NodeRequestHandler(runtime.node, starter);
        this.stacks = stacks;
        this.streamOffers = new StreamOffers(runtime);
        this.backoff = new ReconnectBackoff(runtime.time);
        this.lostNodes = new LostNodes(runtime.time);
    }

    public static SessionTable of(NodeRuntime runtime) {
        return requireNonNull(runtime.services.find(SessionTable.class));
    }

    /** Returns the session with a node, and begins to dial if there is none. The session may be lost already. */
    public Session to(String node) {
        if (!enabled) {
            return Session.refusing(
                    this, node, "this node's network is disabled. Set actor.network.mode, or give it a NetworkSpec");
        }
        Session current = live(node);
        if (current != null) {
            return current;
        }
        Session session;
        synchronized (this) {
            current = live(node);
            session = current != null ? current : open(node, stacks.apply(node).orElse(null));
        }
        Connection connection = session.connection();
        if (current == null && connection != null) {
            long pause = backoff.nanosUntilNextAttempt(node);
            if (pause == 0) {
                connection.dial();
            } else {
                runtime.time.schedule(pause, connection::dial);
            }
        }
        return session;
    }

    /** Returns the session with a node that has dialled this node. */
    synchronized Session admit(String node, Stack stack) {
        return requireNonNullElseGet(live(node), () -> open(node, stack));
    }

    private Session open(String node, @Nullable Stack stack) {
        if (closed) {
            return Session.refusing(this, node, "this node has closed");
        }
        if (!isOtherNode(node)) {
            return Session.refusing(this, Formatting.printable(node), "that is not the name of another node");
        }
        if (stack == null) {
            return Session.refusing(
                    this, node, "no stack of this node is for that name, and its native network is disabled");
        }
        Logger log = new NetworkLogger(
                runtime.sinks, routes.first(node, NodeRoute::logLevel).orElse(null));
        Map<String, String> names = new HashMap<>();
        routes.to(node).forEach(route -> route.names().forEach(names::putIfAbsent));
        Session session = Session.open(this, node, stack, log, Map.copyOf(names));
        byNode.put(node, session);
        return session;
    }

    private boolean isOtherNode(String node) {
        try {
            return Checks.nodeName(node).equals(node) && !node.equals(runtime.name);
        } catch (IllegalArgumentException malformed) {
            return false;
        }
    }

    @Nullable
    Session live(String node) {
        Session session = byNode.get(node);
        return session == null || session.isLost() ? null : session;
    }

    public List<Session> all() {
        return List.copyOf(byNode.values());
    }

    public boolean hasMessagesAwaitingConnection() {
        return byNode.values().stream().anyMatch(Session::hasMessagesAwaitingConnection);
    }

    /** Returns whether a call or a confirmed message to another node is unanswered. */
    public boolean awaitsAnswer() {
        return byNode.values().stream().anyMatch(session -> session.requests.awaitsAnswer());
    }

    /** Returns whether a call that has followed a moving shard to another node is unanswered. */
    public boolean awaitsAnswerToPassedCall() {
        return byNode.values().stream().anyMatch(session -> session.rerouting.hasPassedCalls());
    }

    int openRequests() {
        return byNode.values().stream().mapToInt(Session::openRequests).sum();
    }

    public Optional<String> lastFailure(String node) {
        return backoff.lastReason(node);
    }

    /** A new session can connect before the loss of its predecessor has been recorded. */
    List<LostNode> lost() {
        peers().forEach(peer -> lostNodes.forget(peer.name()));
        return lostNodes.newestFirst();
    }

    List<PeerInfo> peers() {
        return byNode.values().stream()
                .flatMap(session -> session.info().stream())
                .sorted(Comparator.comparing(PeerInfo::name))
                .toList();
    }

    void connected(Session session) {
        backoff.reset(session.name());
        lostNodes.forget(session.name());
        Logger log = session.log();
        session.info().ifPresent(up -> log.info("{} is connected to {} at {}", runtime.name, up.name(), up.address()));
        Optional.ofNullable(groups).ifPresent(listener -> listener.connected(session));
        listeners.forEach(Runnable::run);
    }

    void lost(Session session, String reason, boolean orderly) {
        String node = session.name();
        boolean wasConnected = session.hasConnected();
        boolean warns = !orderly && (wasConnected || backoff.failed(node, reason));
        Level level = warns ? Level.WARN : wasConnected ? Level.INFO : Level.DEBUG;
        String text = wasConnected ? "{} has lost its connection to {}: {}" : "{} cannot reach {}: {}";
        session.log().atLevel(level).log(text, runtime.name, node, reason);
        if (!orderly && wasConnected) {
            lostNodes.broke(node, reason);
        } else if (!orderly) {
            lostNodes.dialFailed(node, reason, session.wasCookieRefused);
        }
        byNode.remove(node, session);
        Optional.ofNullable(groups).ifPresent(listener -> listener.lost(session));
        listeners.forEach(Runnable::run);
    }

    void close() {
        synchronized (this) {
            closed = true;
        }
        byNode.values().forEach(session -> requireNonNull(session.connection()).close(runtime.name + " has closed"));
    }
}
