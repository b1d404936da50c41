package io.actorboot.internal.group;

import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.remote.Session;
import io.actorboot.internal.remote.SessionTable;
import io.actorboot.internal.timer.OutOfMemory;
import io.actorboot.spi.transport.GroupMessage;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The other nodes with which this node shares its groups. The lock of {@link Groups} guards it.
 *
 * <p>A node that does not use groups connects to nobody for them, and only answers the nodes that do. From its first
 * use on, a node keeps a connection to every node of its cluster, and also greets any other node that is connected.
 */
final class GroupPeers {

    /** A node that closes ends its connections a moment before the others learn that it has left the cluster. */
    private static final long REDIAL_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private final NodeRuntime runtime;
    private final Object lock;
    private final GroupMessage.Hello hello;
    private final Map<String, GroupPeer> byNode = new LinkedHashMap<>();
    private final PendingJoins joins;
    private Set<String> clusterNodes = Set.of();

    /** The number of the last change to this node's own members. */
    private long changes;

    private boolean isSending;
    private boolean isClosed;

    volatile boolean isInUse;

    /** The peers for which published messages are held. Publishers read it without the lock. */
    volatile List<GroupPeer> holding = List.of();

    GroupPeers(NodeRuntime runtime, String cluster, Object lock) {
        this.runtime = runtime;
        this.lock = lock;
        this.hello = new GroupMessage.Hello(cluster);
        this.joins = new PendingJoins(runtime, this::expireJoins);
    }

    void beginUse() {
        if (!isInUse) {
            SessionTable.of(runtime).all().stream()
                    .filter(Session::hasConnected)
                    .forEach(this::peerOf);
            clusterNodes.forEach(node -> expect(node, 0, true));
            isInUse = true;
            sendSoon();
        }
    }

    void setNodes(Collection<String> nodes) {
        Set<String> others = new LinkedHashSet<>(nodes);
        others.remove(runtime.name);
        if (others.equals(clusterNodes)) {
            return;
        }
        clusterNodes = others;
        if (isInUse) {
            others.forEach(node -> expect(node, 0, false));
            List.copyOf(byNode.values()).stream()
                    .filter(peer -> !others.contains(peer.node) && !isConnected(peer))
                    .forEach(this::remove);
            completeJoins();
        }
    }

    private static boolean isConnected(GroupPeer peer) {
        Session session = peer.session;
        return session != null && session.hasConnected();
    }

    /**
     * Messages are held only for the nodes that were there at the first use. A later node waits for this node before it
     * completes a join, and the members of a node that was lost have left.
     */
    private void expect(String node, long delayNanos, boolean holdsMessages) {
        if (byNode.containsKey(node) || isClosed) {
            return;
        }
        GroupPeer peer = add(new GroupPeer(node), holdsMessages);
        if (delayNanos == 0) {
            runtime.execute(() -> dial(peer));
        } else {
            runtime.time.schedule(delayNanos, () -> dial(peer));
        }
    }

    private GroupPeer add(GroupPeer peer, boolean holdsMessages) {
        byNode.put(peer.node, peer);
        if (holdsMessages) {
            beginHolding(peer);
        }
        return peer;
    }

    private void beginHolding(GroupPeer peer) {
        if (!holding.contains(peer)) {
            holding = Stream.concat(holding.stream(), Stream.of(peer)).toList();
        }
    }

    void endHolding(GroupPeer peer) {
        holding = holding.stream().filter(other -> other != peer).toList();
        peer.dropHeld();
    }

    private void remove(GroupPeer peer) {
        byNode.remove(peer.node, peer);
        endHolding(peer);
    }

    private void dial(GroupPeer peer) {
        synchronized (lock) {
            if (byNode.get(peer.node) != peer || peer.session != null || isClosed) {
                return;
            }
        }
        Session session = SessionTable.of(runtime).to(peer.node);
        var unused = session.connectOutcome().thenRun(() -> {
            synchronized (lock) {
                if (session.hasConnected() && !session.isLost()) {
                    peerOf(session);
                    sendSoon();
                } else if (byNode.get(peer.node) == peer && peer.session == null) {
                    remove(peer);
                    expectAgain(peer.node);
                }
            }
        });
    }

    private void expectAgain(String node) {
        if (isInUse && clusterNodes.contains(node)) {
            expect(node, REDIAL_NANOS, false);
        }
        completeJoins();
    }

    /** Returns the peer of a session that has connected, or null if that session or its predecessor is being lost. */
    @Nullable
    GroupPeer peerOf(Session session) {
        GroupPeer peer = byNode.get(session.name());
        if (peer != null && peer.session != null) {
            return peer.session == session ? peer : null;
        }
        if (session.isLost()) {
            return null;
        }
        peer = peer != null ? peer : add(new GroupPeer(session.name()), false);
        peer.session = session;
        if (session.hasRevisionOne()) {
            beginHolding(peer);
        } else {
            markOutsider(peer);
            if (clusterNodes.contains(peer.node)) {
                String warning = session.lacksFeature("groups").text();
                runtime.execute(() -> session.log().warn("{} Its processes and clients are in no group.", warning));
            }
        }
        return peer;
    }

    /** Returns the peer whose session is lost, if there is one, and forgets it. */
    @Nullable
    GroupPeer removeIfLost(String node) {
        GroupPeer peer = byNode.get(node);
        Session session = peer == null ? null : peer.session;
        if (peer == null || session == null || !session.isLost()) {
            return null;
        }
        remove(peer);
        expectAgain(node);
        return peer;
    }

    private void markOutsider(GroupPeer peer) {
        peer.isOutsider = true;
        endHolding(peer);
        completeJoins();
    }

    void greeted(GroupPeer peer, GroupMessage.Hello greeting, Supplier<List<GroupMessage.Change>> members) {
        if (!greeting.cluster().equals(hello.cluster())) {
            markOutsider(peer);
        } else if (!peer.isListening) {
            peer.beginTelling(members.get(), changes);
        }
        sendSoon();
    }

    /** Tells all nodes of a change to this node's own members. */
    void tell(GroupMessage.Change change) {
        changes++;
        byNode.values().forEach(peer -> peer.tell(change));
        sendSoon();
    }

    /** Returns a future that completes when all nodes know of all changes so far. */
    CompletableFuture<Void> whenAllKnow(String group) {
        return appliedByAll() >= changes ? CompletableFuture.completedFuture(null) : joins.add(group, changes);
    }

    void applied(GroupPeer peer) {
        peer.batchApplied();
        completeJoins();
        sendSoon();
    }

    private void completeJoins() {
        joins.completeUpTo(appliedByAll());
    }

    private long appliedByAll() {
        long least = Long.MAX_VALUE;
        for (GroupPeer peer : byNode.values()) {
            least = peer.isOutsider ? least : Math.min(least, peer.applied);
        }
        return least;
    }

    private void expireJoins() {
        synchronized (lock) {
            joins.expire(change -> byNode.values().stream()
                    .filter(peer -> !peer.isOutsider && peer.applied < change)
                    .map(peer -> peer.node)
                    .toList());
        }
    }

    /** One task at a time sends, outside the lock. */
    void sendSoon() {
        if (!isSending && !byNode.isEmpty()) {
            runtime.execute(this::sendAll);
            isSending = true;
        }
    }

    private void sendAll() {
        List<Runnable> sends = new ArrayList<>();
        do {
            sends.clear();
            OutOfMemory.runWithRetries(() -> takeSends(sends));
            sends.forEach(OutOfMemory::runWithRetries);
        } while (!sends.isEmpty());
    }

    /** It may be repeated if memory runs out, so each step changes a peer only after it has allocated. */
    private void takeSends(List<Runnable> sends) {
        synchronized (lock) {
            for (GroupPeer peer : byNode.values()) {
                Session session = peer.session;
                if (session != null && session.hasRevisionOne() && !peer.hasSaidHello) {
                    sends.add(() -> peer.send(hello));
                    peer.hasSaidHello = true;
                }
                GroupMessage.Changes batch = peer.nextBatch();
                if (batch != null) {
                    sends.add(() -> peer.send(batch));
                    peer.markInFlight(batch);
                }
            }
            isSending = !sends.isEmpty();
        }
    }

    /** Fails the joins that still wait. */
    void close() {
        isClosed = true;
        joins.failAll("this node has closed");
    }
}
