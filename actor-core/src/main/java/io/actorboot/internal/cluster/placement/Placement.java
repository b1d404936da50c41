package io.actorboot.internal.cluster.placement;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.cluster.reconcile.ClusterEventLoop;
import io.actorboot.internal.cluster.reconcile.LeaseValidity;
import io.actorboot.internal.cluster.reconcile.Reconciler;
import io.actorboot.internal.spi.ShardPlacer;
import io.actorboot.internal.spi.Shards;
import io.actorboot.spi.transport.ClusterMessage;
import io.actorboot.spi.transport.ClusterMessage.Wanted;
import io.actorboot.spi.transport.NetworkSpi;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Serves, routes and hands over the shards of one keyed actor on this node. A singleton is a keyed actor with one
 * shard.
 *
 * <p>An {@link Ownership} says which node owns each shard, and which shards this node should own. In each round of the
 * event loop, this class compares that answer with the state of each shard, and tells {@link Shards} to serve the shard
 * here, to send its messages to another node, or to hold them. The messages themselves never pass through this class.
 * If this node can no longer rely on its claim to a shard, it kills the shard's processes at once, because another node
 * may soon own the shard.
 *
 * <p>A node sends a shard's messages only after the owner has confirmed that it serves the shard. The owner is
 * therefore connected to every sender, and can reach them all when the shard must move. A shard moves in four steps:
 *
 * <ol>
 *   <li>The owner asks the other nodes to hold the shard's messages. Each node's answer travels behind the messages
 *       that the node has already sent.
 *   <li>The shard's processes handle those messages and stop.
 *   <li>The owner gives up its claim.
 *   <li>Each node sends the messages that it has held to the next owner.
 * </ol>
 *
 * <p>So no call fails, and each sender's messages stay in order. Messages from a node that has not answered in time are
 * forwarded too, but later messages may overtake them.
 */
public final class Placement implements Reconciler, ShardPlacer.Registration {

    private static final long FETCH_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(5);
    private static final long ASK_AGAIN_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final ClusterEventLoop loop;
    private final HandoffBarrier barrier;
    private final String name;
    private final Ownership ownership;
    private final Shards shards;
    private final boolean usesFencing;
    private final List<Slot> slots;
    private final Set<String> recentlyAsked = new HashSet<>();
    private boolean fetchingHeldCalls;
    private boolean stopping;

    /** If {@code usesFencing} is false, the processes get 0 as their fencing token. */
    public Placement(
            ClusterEventLoop loop,
            HandoffBarrier barrier,
            String name,
            Ownership ownership,
            Shards shards,
            boolean usesFencing) {
        this.loop = loop;
        this.barrier = barrier;
        this.name = name;
        this.ownership = ownership;
        this.shards = shards;
        this.usesFencing = usesFencing;
        this.slots = IntStream.range(0, shards.count()).mapToObj(Slot::new).toList();
    }

    private List<Slot> slotsIn(State state) {
        return slots.stream().filter(slot -> slot.state == state).toList();
    }

    private static Map<Integer, Long> claimsOf(List<Slot> held) {
        Map<Integer, Long> claims = new TreeMap<>();
        held.forEach(slot -> claims.put(slot.shard, slot.token));
        return claims;
    }

    public void open() {
        loop.add(this);
        barrier.register(name, this::retire);
    }

    @Override
    public void stopping() {
        loop.execute(() -> {
            stopping = true;
            barrier.announce(name, claimsOf(slotsIn(State.SERVING)), () -> {});
        });
    }

    @Override
    public void end() {
        loop.execute(this::close);
    }

    private void close() {
        loop.remove(this);
        barrier.unregister(name);
        slots.forEach(slot -> slot.state = State.CLOSED);
        ownership.close();
    }

    @Override
    public void reconcile() {
        ownership.refresh();
        List<Slot> lost = slots.stream().filter(Slot::isLost).toList();
        if (!lost.isEmpty()) {
            loop.log.warn("{} kills the processes of '{}' that it may no longer own", loop.node.name(), name);
            barrier.announce(name, claimsOf(lost), () -> {});
            lost.forEach(Slot::kill);
        }
        slots.forEach(Slot::reconcile);
        slots.stream()
                .filter(slot -> shards.awaitsOpening(slot.shard))
                .forEach(slot -> ask(requireNonNull(slot.remoteOwner)));
        List<Slot> moving = slots.stream()
                .filter(slot -> slot.state == State.SERVING && !ownership.belongsHere(slot.shard))
                .toList();
        if (!moving.isEmpty()) {
            Map<Integer, Long> claims = claimsOf(moving);
            moving.forEach(slot -> slot.state = State.ANNOUNCING);
            barrier.announce(
                    name, claims, () -> moving.forEach(slot -> slot.evict(requireNonNull(claims.get(slot.shard)))));
        }
    }

    /**
     * Asks a node which shards it serves. If the node is not connected, this only starts to connect, and the event loop
     * runs again when the attempt has ended.
     */
    private void ask(String node) {
        if (!recentlyAsked.contains(node)) {
            boolean isConnected = barrier.isConnected(node);
            NetworkSpi.of(loop.node).tell(node, 0, new ClusterMessage.Asking(name));
            if (isConnected) {
                recentlyAsked.add(node);
                loop.schedule(ASK_AGAIN_NANOS, () -> recentlyAsked.remove(node));
            }
        }
    }

    @Override
    public void onMessage(String node, ClusterMessage message) {
        if (message instanceof ClusterMessage.Asking asking && asking.subject().equals(name)) {
            reconcile();
            Map<Integer, Long> claims = stopping ? Map.of() : claimsOf(slotsIn(State.SERVING));
            NetworkSpi.of(loop.node).tell(node, 0, new ClusterMessage.Serving(name, claims));
        } else if (message instanceof ClusterMessage.Serving serving
                && serving.subject().equals(name)) {
            reconcile();
            for (Slot slot : slots) {
                if (node.equals(slot.remoteOwner)
                        && Objects.equals(serving.claims().get(slot.shard), slot.remoteToken)) {
                    shards.open(slot.shard);
                }
            }
        }
    }

    /**
     * Holds the messages for the shards that another node is giving up. The result becomes true when every message that
     * was already being sent has been queued.
     */
    private BooleanSupplier retire(String node, ClusterMessage.Retiring request) {
        Map<Integer, Long> claims = request.claims();
        ownership.refresh();
        List<Slot> held = new ArrayList<>();
        for (Slot slot : slots) {
            Claim claim = claims.containsKey(slot.shard) ? ownership.claimOn(slot.shard) : null;
            if (claim != null && claim.node().equals(node) && Objects.equals(claims.get(slot.shard), claim.token())) {
                slot.retiredToken = claim.token();
                slot.reconcile();
                held.add(slot);
                if (request.wanted() != Wanted.NO_CALLS) {
                    shards.sendHeld(slot.shard, node, request.wanted());
                }
            }
        }
        return () -> held.stream().allMatch(slot -> slot.remoteOwner != null || shards.isStill(slot.shard));
    }

    private void startFetchingHeldCalls() {
        if (!fetchingHeldCalls) {
            fetchingHeldCalls = true;
            loop.schedule(4 * FETCH_PAUSE_NANOS, this::fetchHeldCalls); // most evictions are over by then
        }
    }

    /**
     * While shards are being evicted, fetches the held calls that their processes may be waiting for. Normally it
     * fetches only the calls that moving keys have caused, so that a steady caller cannot keep a shard from moving. A
     * shard that is still stuck, for example because it waits for a third node, gets the calls of all processes.
     */
    private void fetchHeldCalls() {
        Map<Integer, Long> evicting = claimsOf(slotsIn(State.EVICTING));
        fetchingHeldCalls = !evicting.isEmpty();
        if (!fetchingHeldCalls) {
            return;
        }
        List<Integer> stuck = evicting.keySet().stream().filter(shards::isStuck).toList();
        Wanted wanted = stuck.isEmpty() ? Wanted.CALLS_OF_MOVING_KEYS : Wanted.CALLS_OF_PROCESSES;
        Map<Integer, Long> claims = new TreeMap<>();
        List<Runnable> closings = new ArrayList<>();
        for (int shard : stuck.isEmpty() ? evicting.keySet() : stuck) {
            shards.admit(shard, wanted).ifPresent(closing -> {
                claims.put(shard, requireNonNull(evicting.get(shard)));
                closings.add(closing);
            });
        }
        barrier.announce(name, claims, wanted, () -> {
            closings.forEach(Runnable::run);
            loop.schedule(FETCH_PAUSE_NANOS, this::fetchHeldCalls);
        });
    }

    @Override
    public boolean reliesOnLease() {
        return slots.stream().anyMatch(slot -> slot.state != State.NOT_OWNED);
    }

    @Override
    public boolean hasHandedOver() {
        return slots.stream()
                .allMatch(slot -> slot.state == State.NOT_OWNED
                        || (slot.state == State.SERVING && ownership.belongsHere(slot.shard)));
    }

    private enum State {
        NOT_OWNED,
        SERVING,
        ANNOUNCING,
        EVICTING,
        KILLING,
        CLOSED
    }

    private final class Slot {

        final int shard;
        State state = State.NOT_OWNED;
        long token;
        long retiredToken = -1;
        long remoteToken;

        private @Nullable String remoteOwner;

        Slot(int shard) {
            this.shard = shard;
        }

        boolean isLost() {
            if (state == State.NOT_OWNED || state == State.KILLING) {
                return false;
            }
            Claim claim = ownership.claimOn(shard);
            return claim == null || claim.validity() == null || claim.token() != token;
        }

        void kill() {
            state = State.KILLING;
            releaseAfter(shards.kill(shard));
        }

        void reconcile() {
            if (state == State.NOT_OWNED) {
                Claim claim = ownership.claimOn(shard);
                serveOrRoute(claim, claim == null ? null : claim.validity());
            }
        }

        private void serveOrRoute(@Nullable Claim claim, @Nullable LeaseValidity validity) {
            if (!ownership.belongsHere(shard)) {
                ownership.release(shard);
            } else if (claim != null && validity != null) {
                state = State.SERVING;
                token = claim.token();
                remoteOwner = null;
                shards.serve(shard, usesFencing ? token : 0, validity);
                return;
            } else {
                ownership.acquire(shard);
            }
            boolean isElsewhere =
                    claim != null && !claim.node().equals(loop.node.name()) && claim.token() != retiredToken;
            String node = isElsewhere ? requireNonNull(claim).node() : null;
            if (node == null && remoteOwner != null) {
                shards.hold(shard);
            } else if (claim != null && node != null && (!node.equals(remoteOwner) || claim.token() != remoteToken)) {
                remoteToken = claim.token();
                shards.pointAt(shard, node, loop::wakeUp);
            }
            remoteOwner = node;
        }

        void evict(long announcedToken) {
            if (state == State.ANNOUNCING && token == announcedToken) {
                state = State.EVICTING;
                releaseAfter(shards.evict(shard));
                startFetchingHeldCalls();
            }
        }

        /**
         * Releases the shard when its processes are gone. If a kill follows an eviction, only the end of the kill
         * counts.
         */
        private void releaseAfter(CompletableFuture<?> emptied) {
            State awaiting = state;
            long awaitedToken = token;
            var unused = emptied.thenRunAsync(
                    () -> {
                        if (state == awaiting && token == awaitedToken) {
                            state = State.NOT_OWNED;
                            ownership.release(shard);
                        }
                    },
                    loop);
        }
    }
}
