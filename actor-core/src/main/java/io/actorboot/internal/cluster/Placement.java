package io.actorboot.internal.cluster;

import static java.util.Objects.requireNonNull;

import io.actorboot.spi.cluster.Shards;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Serves, routes and hands over the shards of one keyed actor on this node.
 *
 * <p>A shard moves in four steps. The other nodes are asked to hold its mail, and answer behind what they have sent.
 * Its processes stop behind that mail. Its claim is given up. Each node passes on what it has held, once it sees the
 * next claim. So no call fails, and each sender's order holds. A node that sees the move coming holds the mail unasked.
 * Mail from one that was too late for both is passed on too, and may be overtaken.
 */
final class Placement implements Party {

    private final Agent agent;
    private final Farewells farewells;
    private final String name;
    private final Owners owners;
    private final Shards shards;
    private final boolean fences;
    private final List<Slot> slots;

    /** Without fencing, the processes get 0 as their token. */
    Placement(Agent agent, Farewells farewells, String name, Owners owners, Shards shards, boolean fences) {
        this.agent = agent;
        this.farewells = farewells;
        this.name = name;
        this.owners = owners;
        this.shards = shards;
        this.fences = fences;
        this.slots = IntStream.range(0, shards.count()).mapToObj(Slot::new).toList();
    }

    void open() {
        agent.add(this);
        farewells.listen(name, this::retire);
    }

    void close() {
        agent.remove(this);
        farewells.ignore(name);
        slots.forEach(slot -> slot.state = State.CLOSED);
        owners.close();
    }

    @Override
    public void review() {
        owners.review();
        slots.forEach(Slot::review);
        List<Slot> moving = slots.stream()
                .filter(slot -> slot.state == State.SERVING && !owners.belongsHere(slot.shard))
                .toList();
        if (!moving.isEmpty()) {
            Map<Integer, Long> claims = new TreeMap<>();
            for (Slot slot : moving) {
                slot.state = State.ANNOUNCING;
                claims.put(slot.shard, slot.token);
            }
            farewells.announce(
                    name, claims, () -> moving.forEach(slot -> slot.evict(requireNonNull(claims.get(slot.shard)))));
        }
    }

    /** Holds the mail of what another node is giving up. The result says when none of it is on its way out. */
    private BooleanSupplier retire(String node, Map<Integer, Long> claims) {
        owners.review();
        List<Slot> held = new ArrayList<>();
        for (Slot slot : slots) {
            Claim claim = claims.containsKey(slot.shard) ? owners.claimOn(slot.shard) : null;
            if (claim != null && claim.node().equals(node) && Objects.equals(claims.get(slot.shard), claim.token())) {
                slot.retiredToken = claim.token();
                slot.review();
                held.add(slot);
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

        @Nullable
        String sendsTo;

        Slot(int shard) {
            this.shard = shard;
        }

        void review() {
            Claim claim = owners.claimOn(shard);
            Tenure tenure = claim == null ? null : claim.tenure();
            if (state == State.AWAY) {
                settle(claim, tenure);
            } else if (state != State.KILLING && (claim == null || tenure == null || claim.token() != token)) {
                state = State.KILLING;
                vacatedAfter(shards.kill(shard));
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
            boolean isElsewhere = claim != null
                    && !claim.node().equals(agent.node.name())
                    && claim.token() != retiredToken
                    && !owners.isAboutToMove(shard, claim.node());
            String node = isElsewhere ? requireNonNull(claim).node() : null;
            if (node == null && sendsTo != null) {
                shards.hold(shard);
            } else if (node != null && !node.equals(sendsTo)) {
                shards.sendTo(shard, node);
            }
            sendsTo = node;
        }

        void evict(long announcedToken) {
            if (state == State.ANNOUNCING && token == announcedToken) {
                state = State.EVICTING;
                vacatedAfter(shards.evict(shard));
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
