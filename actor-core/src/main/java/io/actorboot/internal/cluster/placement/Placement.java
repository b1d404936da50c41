package io.actorboot.internal.cluster.placement;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.cluster.reconcile.ClusterEventLoop;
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
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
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
 * therefore connected to every sender, and can reach them all when the shard must move. A shard moves in five steps:
 *
 * <ol>
 *   <li>The owner asks the other nodes to hold the shard's messages. Each node's answer travels behind the messages
 *       that the node has already sent.
 *   <li>The shard's processes stop. They handle their messages first, unless that takes long. The messages that are
 *       left are the backlog.
 *   <li>The owner gives up its claim.
 *   <li>The old owner sends the backlog to the next owner, and {@link BacklogTransfers} then tells the other nodes.
 *   <li>Each node sends the messages that it has held to the next owner.
 * </ol>
 *
 * <p>So no call fails, and each sender's messages stay in order. If the old owner cannot pass its backlog on, the other
 * nodes stop waiting for it when it disconnects, or after ten seconds.
 */
public final class Placement implements Reconciler, ShardPlacer.Registration {

    private static final long FETCH_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

    private static final long ASK_AGAIN_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final ClusterEventLoop loop;
    private final HandoffBarrier barrier;
    private final String name;
    private final Ownership ownership;

    private final boolean usesFencing;
    private final List<Slot> slots;
    private final BacklogTransfers transfers;
    private final BacklogWaits backlogWaits;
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
        this.usesFencing = usesFencing;
        this.slots = IntStream.range(0, shards.count())
                .mapToObj(shard -> new Slot(shard, shards.shard(shard)))
                .toList();
        this.transfers = new BacklogTransfers(loop, barrier, name, shards, this::remoteOwnerOf);
        this.backlogWaits =
                new BacklogWaits(loop, barrier, name, shard -> slots.get(shard).serveAllIfOwned());
    }

    private List<Slot> slotsWhere(Predicate<Slot> test) {
        return slots.stream().filter(test).toList();
    }

    private Optional<String> remoteOwnerOf(int shard) {
        return Optional.ofNullable(slots.get(shard).remoteOwner);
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
            barrier.announce(name, claimsOf(slotsWhere(Slot::isServing)), () -> {});
        });
    }

    @Override
    public void end() {
        loop.execute(() -> {
            loop.remove(this);
            barrier.unregister(name);
            slots.forEach(Slot::close);
            ownership.close();
        });
    }

    @Override
    public void reconcile() {
        ownership.refresh();
        List<Slot> lost = slotsWhere(Slot::isLost);
        if (!lost.isEmpty()) {
            loop.log.warn("{} kills the processes of '{}' that it may no longer own", loop.node.name(), name);
            barrier.announce(name, claimsOf(lost), () -> {});
            lost.forEach(Slot::kill);
        }
        slots.forEach(Slot::reconcile);
        slotsWhere(slot -> slot.control.awaitsOpening()).forEach(slot -> ask(requireNonNull(slot.remoteOwner)));
        List<Slot> moving = slotsWhere(
                slot -> slot.isServing() && !backlogWaits.isWaiting(slot.shard) && !ownership.belongsHere(slot.shard));
        if (!moving.isEmpty()) {
            announceMove(moving);
        }
    }

    private void announceMove(List<Slot> moving) {
        Map<Integer, Long> claims = claimsOf(moving);
        Map<Integer, CompletableFuture<?>> releases = new TreeMap<>();
        for (Slot slot : moving) {
            slot.state = State.ANNOUNCING;
            slot.released = new CompletableFuture<>();
            releases.put(slot.shard, slot.released);
        }
        barrier.announce(
                name,
                claims,
                Wanted.NO_CALLS,
                node -> releases.forEach((shard, released) -> transfers.add(node, shard, released)),
                () -> claims.forEach((shard, token) -> slots.get(shard).handOff(token)));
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
            Map<Integer, Long> claims = stopping ? Map.of() : claimsOf(slotsWhere(Slot::isServing));
            NetworkSpi.of(loop.node).tell(node, 0, new ClusterMessage.Serving(name, claims));
        } else if (message instanceof ClusterMessage.Serving serving && name.equals(serving.subject())) {
            reconcile();
            for (Slot slot : slots) {
                if (node.equals(slot.remoteOwner)
                        && Objects.equals(serving.claims().get(slot.shard), slot.remoteToken)) {
                    slot.control.open();
                }
            }
        } else if (message instanceof ClusterMessage.BacklogPassed passed && name.equals(passed.subject())) {
            backlogWaits.passedOn(node, passed.shards());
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
            if (request.passesBacklog() && claims.containsKey(slot.shard) && slot.state == State.NOT_OWNED) {
                backlogWaits.begin(slot.shard, node, claims.get(slot.shard));
            }
            Claim claim = claims.containsKey(slot.shard) ? ownership.claimOn(slot.shard) : null;
            if (claim != null && claim.node().equals(node) && Objects.equals(claims.get(slot.shard), claim.token())) {
                slot.retiredToken = claim.token();
                slot.reconcile();
                held.add(slot);
                if (request.wanted() != Wanted.NO_CALLS) {
                    slot.control.sendHeld(node, request.wanted());
                }
            }
        }
        return () -> held.stream().allMatch(slot -> slot.remoteOwner != null || slot.control.isDrained());
    }

    /**
     * While shards are handed off, fetches the held calls that their processes may be waiting for. Normally it
     * fetches only the calls that moving keys have caused, so that a steady caller cannot keep a shard from moving. A
     * shard that is still stuck, for example because it waits for a third node, gets the calls of all processes.
     */
    private void fetchHeldCalls() {
        List<Slot> handingOff = slotsWhere(slot -> slot.state == State.HANDING_OFF);
        fetchingHeldCalls = !handingOff.isEmpty();
        if (!fetchingHeldCalls) {
            return;
        }
        List<Slot> stuck = slotsWhere(slot -> slot.state == State.HANDING_OFF && slot.control.isStuck());
        Wanted wanted = stuck.isEmpty() ? Wanted.CALLS_OF_MOVING_KEYS : Wanted.CALLS_OF_PROCESSES;
        Map<Integer, Long> claims = new TreeMap<>();
        List<Runnable> closings = new ArrayList<>();
        for (Slot slot : stuck.isEmpty() ? handingOff : stuck) {
            slot.control.admit(wanted).ifPresent(closing -> {
                claims.put(slot.shard, slot.token);
                closings.add(closing);
            });
        }
        barrier.announce(name, claims, wanted, null, () -> {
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
        return transfers.isDone()
                && slots.stream()
                        .allMatch(slot ->
                                slot.isServing() ? ownership.belongsHere(slot.shard) : slot.state == State.NOT_OWNED);
    }

    private enum State {
        NOT_OWNED,
        SERVING,
        ANNOUNCING,
        HANDING_OFF,
        KILLING,
        CLOSED
    }

    private final class Slot {

        final int shard;
        final Shards.Control control;
        State state = State.NOT_OWNED;
        long token;
        long retiredToken = -1;
        long remoteToken;

        /** Completes when this node has given up the shard that it last announced. */
        CompletableFuture<Boolean> released = CompletableFuture.completedFuture(true);

        private @Nullable String remoteOwner;

        Slot(int shard, Shards.Control control) {
            this.shard = shard;
            this.control = control;
        }

        boolean isServing() {
            return state == State.SERVING;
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
            releaseAfter(control.kill());
        }

        void close() {
            state = State.CLOSED;
            backlogWaits.end(shard);
            released.complete(true);
        }

        /** Lets in the messages that have waited for the backlog. */
        void serveAllIfOwned() {
            Claim claim = isServing() && !isLost() ? ownership.claimOn(shard) : null;
            if (claim != null) {
                serve(claim);
            }
        }

        private void serve(Claim own) {
            control.serve(usesFencing ? token : 0, requireNonNull(own.validity()), backlogWaits.isWaiting(shard));
        }

        void reconcile() {
            backlogWaits.reconcile(shard, ownership);
            if (state != State.NOT_OWNED) {
                return;
            }
            Claim claim = ownership.claimOn(shard);
            if (!ownership.belongsHere(shard)) {
                ownership.release(shard);
            } else if (claim != null && claim.validity() != null) {
                state = State.SERVING;
                token = claim.token();
                remoteOwner = null;
                serve(claim);
                return;
            } else {
                ownership.acquire(shard);
            }
            if (claim == null
                    || claim.node().equals(loop.node.name())
                    || claim.token() == retiredToken
                    || backlogWaits.isWaiting(shard)) {
                if (remoteOwner != null) {
                    control.hold();
                }
                remoteOwner = null;
            } else if (!claim.node().equals(remoteOwner) || claim.token() != remoteToken) {
                remoteOwner = claim.node();
                remoteToken = claim.token();
                control.routeTo(remoteOwner, loop::wakeUp);
            }
        }

        void handOff(long announcedToken) {
            if (state == State.ANNOUNCING && token == announcedToken) {
                state = State.HANDING_OFF;
                releaseAfter(control.handOff(barrier.allKnowBacklogs()));
                if (!fetchingHeldCalls) {
                    fetchingHeldCalls = true;
                    // Most handoffs are over by then.
                    loop.schedule(4 * FETCH_PAUSE_NANOS, Placement.this::fetchHeldCalls);
                }
            }
        }

        /**
         * Releases the shard when its processes are gone. If a kill follows a handoff, only the end of the kill
         * counts.
         */
        private void releaseAfter(CompletableFuture<?> emptied) {
            State awaiting = state;
            long awaitedToken = token;
            Runnable release = () -> {
                if (state == awaiting && token == awaitedToken) {
                    state = State.NOT_OWNED;
                    ownership.release(shard);
                    released.complete(true);
                }
            };
            var unused = emptied.thenRunAsync(release, loop);
        }
    }
}
