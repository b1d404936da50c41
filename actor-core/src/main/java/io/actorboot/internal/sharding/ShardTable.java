package io.actorboot.internal.sharding;

import static java.util.Objects.requireNonNull;

import io.actorboot.Address;
import io.actorboot.internal.keyed.KeyPlacement;
import io.actorboot.internal.keyed.KeyRouter;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The shards of a keyed actor whose keys are spread over a cluster. */
public final class ShardTable implements KeyPlacement {

    /** How many messages may wait, in all shards together. The messages that keys have given back do not count. */
    static final int MAX_WAITING = 100_000;

    final KeyRouter router;
    final Address.Name name;
    final AtomicInteger waiting = new AtomicInteger();

    /** Counts the waiting messages that keys have given back. */
    final AtomicInteger returned = new AtomicInteger();

    private final List<Shard> shards;

    public ShardTable(KeyRouter router) {
        this.router = router;
        this.name = router.ownName();
        this.shards = IntStream.range(0, router.singletonKey == null ? COUNT : 1)
                .mapToObj(number -> new Shard(this, number))
                .toList();
    }

    Shard of(Address address) {
        // A singleton's key is empty, and so is in shard 0.
        return shards.get(KeyPlacement.shardOf(address instanceof Address.Key key ? key.key() : ""));
    }

    boolean isFull() {
        return waiting.get() - returned.get() >= MAX_WAITING;
    }

    @Override
    public DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        return of(requireNonNull(envelope.addressedTo())).offer(lane, envelope, forced, runner);
    }

    @Override
    public long fencingToken(Address.Key key) {
        return of(key).token;
    }

    @Override
    public List<Long> servedTokens() {
        return shards.stream().map(Shard::servedToken).toList();
    }

    @Override
    public @Nullable Ref locate(Address address) {
        return of(address).locate(address);
    }

    @Override
    public int waiting() {
        return waiting.get();
    }

    @Override
    public boolean hasWork() {
        return waiting.get() > 0;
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
    public Control shard(int number) {
        return shards.get(number);
    }
}
