package io.actorboot.internal.cluster.membership;

import io.actorboot.ActorException;
import io.actorboot.Cancellable;
import io.actorboot.NameTakenException;
import io.actorboot.cluster.ClusterEvent;
import io.actorboot.internal.cluster.reconcile.ClusterEventLoop;
import io.actorboot.internal.cluster.reconcile.KeyValueCodec;
import io.actorboot.internal.cluster.reconcile.LeaseKeeper;
import io.actorboot.internal.cluster.reconcile.Reconciler;
import io.actorboot.internal.cluster.reconcile.StoreKeys;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.Formatting;
import io.actorboot.remote.Endpoint;
import io.actorboot.remote.Registrar;
import io.actorboot.spi.cluster.ClusterStatus;
import io.actorboot.spi.cluster.Store;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Lists the nodes that are registered in the store, and registers this node. The methods of {@link Registrar} are safe
 * on any thread.
 */
public final class NodeDirectory implements Reconciler, Registrar {

    private static final int FORMAT = 1;
    private static final Duration REGISTRATION_TIMEOUT = Duration.ofSeconds(5);
    private static final Duration EXPIRY_SLACK = Duration.ofSeconds(2);

    private final ClusterEventLoop loop;
    private final Consumer<ClusterEvent> events;
    private final String ownKey;
    private final ConcurrentNavigableMap<String, NodeRecord> records = new ConcurrentSkipListMap<>();
    private final Set<String> announcedLeaving = ConcurrentHashMap.newKeySet();
    private volatile @Nullable List<Endpoint> ownEndpoints;
    private boolean wasRegistered;
    private boolean registrationLost;

    public NodeDirectory(ClusterEventLoop loop, Consumer<ClusterEvent> events) {
        this.loop = loop;
        this.events = events;
        this.ownKey = loop.keys.nodes + loop.keys.self;
    }

    @Override
    public void onKeyChanged(String key, Store.@Nullable Entry before, Store.@Nullable Entry after) {
        if (!StoreKeys.folderOf(key).equals(loop.keys.nodes)) {
            return;
        }
        String node = StoreKeys.lastSegmentOf(key);
        NodeRecord current =
                after == null ? null : KeyValueCodec.decodeOrLog(loop.log, key, () -> NodeRecord.of(node, after));
        NodeRecord previous = current == null ? records.remove(node) : records.put(node, current);
        if (previous == null && current != null) {
            if (wasRegistered && !key.equals(ownKey)) {
                loop.log.info("{} has joined the cluster of {}", node, loop.node.name());
            }
            events.accept(ClusterEvent.NodeJoined.of(node));
        } else if (previous != null && current == null) {
            if (!key.equals(ownKey)) {
                loop.log.info(
                        "{} has left the cluster of {}{}",
                        node,
                        loop.node.name(),
                        previous.leaving() ? "" : ", as its lease has ended");
            }
            announcedLeaving.remove(node);
            events.accept(ClusterEvent.NodeLeft.of(node));
        }
    }

    @Override
    public void reconcile() {
        LeaseKeeper.HeldLease held = loop.leaseKeeper.current();
        List<Endpoint> endpoints = ownEndpoints;
        if (held != null && endpoints != null) {
            NodeRecord self = new NodeRecord(endpoints, Duration.ofNanos(held.timeToLiveNanos), loop.isLeaving());
            loop.leasedKeys.put(ownKey, self.encode().toString());
        }
        boolean registered = loop.leasedKeys.isRegistered();
        if (registered && registrationLost) {
            loop.log.info("{} is registered again at {}", loop.node.name(), loop.store);
        }
        wasRegistered |= registered;
        registrationLost = wasRegistered && !registered;
    }

    /** Starts to register this node, and returns without waiting. */
    public void startRegistering(List<Endpoint> endpoints) {
        ownEndpoints = endpoints;
        loop.execute(loop.leaseKeeper::start);
    }

    @Override
    public Cancellable register(String node, List<Endpoint> endpoints) {
        if (ownEndpoints != null || !node.equals(loop.node.name())) {
            throw new IllegalStateException("a cluster registers its own node, once, and no other");
        }
        checkFormats();
        NodeRecord existing = records.get(node);
        Duration timeout =
                existing == null ? REGISTRATION_TIMEOUT : existing.timeToLive().plus(EXPIRY_SLACK);
        if (existing != null) {
            loop.log.warn(
                    "{} is registered already, at {}. In case that node has crashed, "
                            + "this one waits up to {} for its lease to end",
                    node,
                    existing.endpoints(),
                    Formatting.of(timeout));
        }
        startRegistering(endpoints);
        CompletableFuture<Boolean> registered = loop.whenTrue(loop.leasedKeys::isRegistered);
        Cancellable timer = loop.schedule(timeout.toNanos(), () -> registered.complete(false));
        boolean succeeded = registered.join();
        timer.cancel();
        if (!succeeded) {
            throw whyNotRegistered(node);
        }
        loop.log.info("{} is registered at {}, as one of {} nodes", node, loop.store, records.size());
        return () -> false; // the registration ends with the lease
    }

    private void checkFormats() {
        loop.entriesUnder(loop.keys.nodes).forEach((key, entry) -> {
            if (entry.lease() != 0
                    && entry.value().startsWith("format=")
                    && !entry.value().startsWith("format=" + FORMAT + "&")) {
                throw new ActorException("the node " + Formatting.printable(StoreKeys.lastSegmentOf(key))
                        + " uses a later format of the cluster's keys than " + FORMAT + ". Upgrade this node.");
            }
        });
    }

    private ActorException whyNotRegistered(String node) {
        NodeRecord existing = records.get(node);
        return !loop.view.containsKey(ownKey)
                ? new ActorException(node + " could not register at " + loop.store + loop.leaseKeeper.lastFailure())
                : new NameTakenException("the node name " + node + " is in use in this cluster"
                        + (existing == null ? "" : ", by a running node at " + existing.endpoints())
                        + ". Give each node a name of its own.");
    }

    /** Safe on any thread. */
    public Optional<String> problem() {
        if (ownEndpoints == null || loop.leasedKeys.isRegistered()) {
            return Optional.empty();
        }
        return Optional.of(
                loop.leaseKeeper.current() != null && loop.view.containsKey(ownKey)
                        ? "another node has registered under this one's name"
                        : "this node is not registered at " + loop.store + loop.leaseKeeper.lastFailure());
    }

    /** Notes that a node has announced its shutdown. The announcement may arrive before the node's record changes. */
    public void markLeaving(String node) {
        if (records.containsKey(node)) {
            announcedLeaving.add(node);
        }
    }

    /** Safe on any thread. */
    boolean acceptsWork(String node) {
        NodeRecord record = records.get(node);
        return record != null && !record.leaving() && !announcedLeaving.contains(node);
    }

    /** Blocks briefly if the node is unknown, because it may have registered since the watch last heard of a change. */
    @Override
    public List<Endpoint> resolve(String node) {
        if (!records.containsKey(node)) {
            catchUp();
        }
        NodeRecord record = records.get(node);
        return record == null ? List.of() : record.endpoints();
    }

    private void catchUp() {
        loop.store
                .catchUp()
                .ifPresent(told -> told.thenCompose(any -> loop.whenTrue(() -> true))
                        .exceptionally(failure -> false)
                        .completeOnTimeout(false, 1, TimeUnit.SECONDS)
                        .join());
    }

    @Override
    public List<String> nodes() {
        return List.copyOf(records.keySet());
    }

    public List<ClusterStatus.Node> inOrderOfRegistration() {
        return loop.entriesUnder(loop.keys.nodes).entrySet().stream()
                .sorted(Comparator.comparingLong(entry -> entry.getValue().created()))
                .map(entry -> StoreKeys.lastSegmentOf(entry.getKey()))
                .filter(records::containsKey)
                .map(node -> new ClusterStatus.Node(node, !acceptsWork(node)))
                .toList();
    }

    @Override
    public String toString() {
        return loop.store.toString();
    }

    /** The value of a node's key in the store. */
    private record NodeRecord(List<Endpoint> endpoints, Duration timeToLive, boolean leaving) {

        static NodeRecord of(String node, Store.Entry entry) {
            Checks.nodeName(node);
            KeyValueCodec fields = KeyValueCodec.parse(entry.value());
            Checks.within(fields.number("format"), FORMAT, FORMAT, "format");
            List<String> stacks = fields.all("stack");
            List<Endpoint> endpoints = IntStream.range(0, stacks.size())
                    .mapToObj(i -> Endpoint.of(
                            stacks.get(i),
                            fields.pairedWith("stack", "host").get(i),
                            Integer.parseInt(fields.pairedWith("stack", "port").get(i)),
                            Boolean.parseBoolean(
                                    fields.pairedWith("stack", "tls").get(i))))
                    .toList();
            long seconds = Checks.within(fields.number("ttl"), 0, Integer.MAX_VALUE, "lease time");
            return new NodeRecord(endpoints, Duration.ofSeconds(seconds), Boolean.parseBoolean(fields.text("leaving")));
        }

        KeyValueCodec encode() {
            KeyValueCodec fields = new KeyValueCodec()
                    .add("format", FORMAT)
                    .add("ttl", timeToLive.toSeconds())
                    .add("leaving", leaving);
            endpoints.forEach(endpoint -> fields.add("stack", endpoint.stack())
                    .add("host", endpoint.host())
                    .add("port", endpoint.port())
                    .add("tls", endpoint.tls()));
            return fields;
        }
    }
}
