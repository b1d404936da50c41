package io.actorboot.internal.sharding;

import static java.util.Objects.requireNonNull;

import io.actorboot.Address;
import io.actorboot.internal.keyed.KeyPlacement;
import io.actorboot.internal.keyed.KeyRouter;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.remote.RemoteRef;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.spi.transport.ClusterMessage;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The shards of a keyed actor whose keys are spread over a cluster. */
public final class ShardTable implements KeyPlacement {

    /** How much mail may wait, in all shards together. */
    static final int MAX_WAITING = 100_000;

    final KeyRouter router;
    final Address.Name name;
    final AtomicInteger waiting = new AtomicInteger();

    /** The calls of other nodes that have been passed on, whose replies come back through this one. */
    final AtomicInteger relayedCalls = new AtomicInteger();

    private final List<Shard> shards;

    public ShardTable(KeyRouter router) {
        this.router = router;
        this.name = router.ownName();
        this.shards = IntStream.range(0, router.singletonKey == null ? COUNT : 1)
                .mapToObj(number -> new Shard(this, number))
                .toList();
    }

    Shard of(String key) {
        return shards.get(KeyPlacement.shardOf(key)); // a singleton's key is empty, and so in shard 0
    }

    Shard of(Address via) {
        return of(via instanceof Address.Key key ? key.key() : "");
    }

    @Override
    public DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        return of(requireNonNull(envelope.addressedTo())).offer(lane, envelope, forced, runner);
    }

    @Override
    public long fencingToken(String key) {
        return of(key).token;
    }

    @Override
    public @Nullable Ref locate(Address address) {
        return of(address).route instanceof Shard.RemoteRoute there
                ? there.refOf(router.singletonKey == null ? address : name)
                : null;
    }

    @Override
    public int waiting() {
        return waiting.get();
    }

    @Override
    public boolean hasWork() {
        return waiting.get() > 0 || relayedCalls.get() > 0;
    }

    @Override
    public void end(BiConsumer<Lane, Envelope> sink) {
        shards.forEach(shard -> shard.end(sink));
    }

    @Override
    public int count() {
        return shards.size();
    }

    @Override
    public void serve(int number, long fencingToken, BooleanSupplier claimHolds) {
        Shard shard = shards.get(number);
        shard.token = fencingToken;
        shard.open(new Shard.LocalRoute(claimHolds));
        Address.Key only = router.singletonKey;
        boolean done = only == null;
        while (!done) {
            done = router.slotFor(requireNonNull(only)).startEagerly();
        }
    }

    @Override
    public void pointAt(int number, String node, Runnable whenMailWaits) {
        shards.get(number).hold(new Shard.RemoteRoute(keyedActorOn(node), null, whenMailWaits));
    }

    private RemoteRef keyedActorOn(String node) {
        return new RemoteRef(router.owner.runtime, new Address.Name(node, name.name()));
    }

    @Override
    public void open(int number) {
        Shard shard = shards.get(number);
        if (shard.route instanceof Shard.RemoteRoute there && !there.isOpen()) {
            shard.open(
                    new Shard.RemoteRoute(there.keyedActor(), there.keyedActor().session(), there.whenMailWaits()));
        }
    }

    @Override
    public boolean awaitsOpening(int number) {
        return waiting.get() > 0 && shards.get(number).awaitsOpening();
    }

    @Override
    public void hold(int number) {
        shards.get(number).hold(null);
    }

    @Override
    public boolean isStill(int number) {
        return shards.get(number).hasNoSenderPassing();
    }

    @Override
    public CompletableFuture<?> evict(int number) {
        return shards.get(number).beginHandoff().graceful();
    }

    @Override
    public boolean isStuck(int number) {
        return shards.get(number).isStuck();
    }

    @Override
    public Optional<Runnable> admit(int number, ClusterMessage.Wanted wanted) {
        return shards.get(number).admit(wanted);
    }

    @Override
    public void sendHeld(int number, String node, ClusterMessage.Wanted wanted) {
        shards.get(number).sendHeld(new Shard.RemoteRoute(keyedActorOn(node), null, () -> {}), wanted);
    }

    @Override
    public CompletableFuture<?> kill(int number) {
        return shards.get(number).beginHandoff().forced("its node may no longer own it");
    }
}
