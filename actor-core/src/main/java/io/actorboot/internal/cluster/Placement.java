package io.actorboot.internal.cluster;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.spi.ShardPlacer;
import io.actorboot.internal.spi.Shards;
import io.actorboot.spi.transport.ClusterMessage;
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
 * Serves, routes and hands over the shards of one keyed actor on this node.
 *
 * <p>A node sends a shard's mail only after its owner has said that it serves it, so the owner is connected to every
 * sender. A shard then moves in four steps. The other nodes are asked to hold its mail, and answer behind what they
 * have sent. Its processes stop behind that mail. Its claim is given up. Each node passes on what it has held to the
 * next owner. So no call fails, and each sender's order holds. Mail from a node that has not answered in time is passed
 * on too, and may be overtaken.
 */
final class Placement implements Party, ShardPlacer.Registration {

    private static final long ASK_AGAIN = TimeUnit.MILLISECONDS.toNanos(50);

    private final Agent agent;
    private final Farewells farewells;
    private final String name;
    private final Owners owners;
    private final Shards shards;
    private final boolean fences;
    private final List<Slot> slots;
    private final Set<String> justAsked = new HashSet<>();
    private final Unblocking unblocking;
    private boolean ending;

    /** Without fencing, the processes get 0 as their token. */
    Placement(Agent agent, Farewells farewells, String name, Owners owners, Shards shards, boolean fences) {
        this.agent = agent;
        this.farewells = farewells;
        this.name = name;
        this.owners = owners;
        this.shards = shards;
        this.fences = fences;
        this.slots = IntStream.range(0, shards.count()).mapToObj(Slot::new).toList();
        this.unblocking = new Unblocking(agent, farewells, name, shards, () -> claimsOf(in(State.EVICTING)));
    }

    private List<Slot> in(State state) {
        return slots.stream().filter(slot -> slot.state == state).toList();
    }

    private static Map<Integer, Long> claimsOf(List<Slot> held) {
        Map<Integer, Long> claims = new TreeMap<>();
        held.forEach(slot -> claims.put(slot.shard, slot.token));
        return claims;
    }

    void open() {
        agent.add(this);
        farewells.listen(name, this::retire);
    }

    @Override
    public void stopping() {
        agent.execute(() -> {
            ending = true;
            farewells.announce(name, claimsOf(in(State.SERVING)), () -> {});
        });
    }

    @Override
    public void end() {
        agent.execute(this::close);
    }

    private void close() {
        agent.remove(this);
        farewells.ignore(name);
        slots.forEach(slot -> slot.state = State.CLOSED);
        owners.close();
    }

    @Override
    public void review() {
        owners.review();
        List<Slot> lost = slots.stream().filter(Slot::isLost).toList();
        if (!lost.isEmpty()) {
            agent.log.warn("{} kills the processes of '{}' that it may no longer own", agent.node.name(), name);
            farewells.announce(name, claimsOf(lost), () -> {});
            lost.forEach(Slot::kill);
        }
        slots.forEach(Slot::review);
        slots.stream()
                .filter(slot -> shards.awaitsOpening(slot.shard))
                .forEach(slot -> ask(requireNonNull(slot.sendsTo)));
        List<Slot> moving = slots.stream()
                .filter(slot -> slot.state == State.SERVING && !owners.belongsHere(slot.shard))
                .toList();
        if (!moving.isEmpty()) {
            Map<Integer, Long> claims = claimsOf(moving);
            moving.forEach(slot -> slot.state = State.ANNOUNCING);
            farewells.announce(
                    name, claims, () -> moving.forEach(slot -> slot.evict(requireNonNull(claims.get(slot.shard)))));
        }
    }

    /** With no connection this only dials, and the agent looks again when that has ended. */
    private void ask(String node) {
        if (!justAsked.contains(node)) {
            boolean isConnected = agent.node.network().node(node).connection().isPresent();
            NetworkSpi.of(agent.node).tell(node, 0, new ClusterMessage.Asking(name));
            if (isConnected) {
                justAsked.add(node);
                agent.after(ASK_AGAIN, () -> justAsked.remove(node));
            }
        }
    }

    @Override
    public void heard(String node, ClusterMessage message) {
        if (message instanceof ClusterMessage.Asking asking && asking.subject().equals(name)) {
            review();
            Map<Integer, Long> claims = ending ? Map.of() : claimsOf(in(State.SERVING));
            NetworkSpi.of(agent.node).tell(node, 0, new ClusterMessage.Serving(name, claims));
        } else if (message instanceof ClusterMessage.Serving serving
                && serving.subject().equals(name)) {
            review();
            for (Slot slot : slots) {
                if (node.equals(slot.sendsTo) && Objects.equals(serving.claims().get(slot.shard), slot.sendsUnder)) {
                    shards.open(slot.shard);
                }
            }
        }
    }

    /** Holds the mail of what another node is giving up. The result says when none of it is on its way out. */
    private BooleanSupplier retire(String node, ClusterMessage.Retiring request) {
        Map<Integer, Long> claims = request.claims();
        owners.review();
        List<Slot> held = new ArrayList<>();
        for (Slot slot : slots) {
            Claim claim = claims.containsKey(slot.shard) ? owners.claimOn(slot.shard) : null;
            if (claim != null && claim.node().equals(node) && Objects.equals(claims.get(slot.shard), claim.token())) {
                slot.retiredToken = claim.token();
                slot.review();
                held.add(slot);
                if (request.wanted() != ClusterMessage.Wanted.NO_CALLS) {
                    shards.sendHeld(slot.shard, node, request.wanted());
                }
            }
        }
        return () -> held.stream().allMatch(slot -> slot.sendsTo != null || shards.isStill(slot.shard));
    }

    @Override
    public boolean isActing() {
        return slots.stream().anyMatch(slot -> slot.state != State.AWAY);
    }

    @Override
    public boolean hasHandedOver() {
        return slots.stream()
                .allMatch(slot ->
                        slot.state == State.AWAY || (slot.state == State.SERVING && owners.belongsHere(slot.shard)));
    }

    private enum State {
        AWAY,
        SERVING,
        ANNOUNCING,
        EVICTING,
        KILLING,
        CLOSED
    }

    private final class Slot {

        final int shard;
        State state = State.AWAY;
        long token;
        long retiredToken = -1;
        long sendsUnder;

        @Nullable
        String sendsTo;

        Slot(int shard) {
            this.shard = shard;
        }

        boolean isLost() {
            if (state == State.AWAY || state == State.KILLING) {
                return false;
            }
            Claim claim = owners.claimOn(shard);
            return claim == null || claim.tenure() == null || claim.token() != token;
        }

        void kill() {
            state = State.KILLING;
            vacatedAfter(shards.kill(shard));
        }

        void review() {
            if (state == State.AWAY) {
                Claim claim = owners.claimOn(shard);
                settle(claim, claim == null ? null : claim.tenure());
            }
        }

        private void settle(@Nullable Claim claim, @Nullable Tenure tenure) {
            if (!owners.belongsHere(shard)) {
                owners.release(shard);
            } else if (claim != null && tenure != null) {
                state = State.SERVING;
                token = claim.token();
                sendsTo = null;
                shards.serve(shard, fences ? token : 0, tenure);
                return;
            } else {
                owners.seek(shard);
            }
            boolean isElsewhere =
                    claim != null && !claim.node().equals(agent.node.name()) && claim.token() != retiredToken;
            String node = isElsewhere ? requireNonNull(claim).node() : null;
            if (node == null && sendsTo != null) {
                shards.hold(shard);
            } else if (claim != null && node != null && (!node.equals(sendsTo) || claim.token() != sendsUnder)) {
                sendsUnder = claim.token();
                shards.pointAt(shard, node, agent::nudge);
            }
            sendsTo = node;
        }

        void evict(long announcedToken) {
            if (state == State.ANNOUNCING && token == announcedToken) {
                state = State.EVICTING;
                vacatedAfter(shards.evict(shard));
                unblocking.begin();
            }
        }

        /** Only the latest of an eviction and a kill counts. */
        private void vacatedAfter(CompletableFuture<?> emptied) {
            State awaiting = state;
            long of = token;
            var unused = emptied.thenRunAsync(
                    () -> {
                        if (state == awaiting && token == of) {
                            state = State.AWAY;
                            owners.release(shard);
                        }
                    },
                    agent);
        }
    }
}
