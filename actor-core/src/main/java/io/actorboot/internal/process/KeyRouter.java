package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Delivery;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.mailbox.Backlog;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.spi.KeyingActor;
import io.actorboot.internal.spi.Keys;
import io.actorboot.internal.spi.Shards;
import io.actorboot.internal.support.Nanos;
import io.actorboot.internal.support.ShrinkingMap;
import io.actorboot.supervision.KeyedSpec;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the seat of each key. Senders of different keys share no lock for longer than a look-up.
 *
 * <ol>
 *   <li>A key has at most one seat in the table, and a seat at most one process.
 *   <li>Until the router is open, mail is parked here. After it is closed, mail waits in the seats.
 *   <li>A seat is put in the table and then reads the state; closing sets the state and then visits the table. So no
 *       process starts that the closing does not see.
 *   <li>This object's lock may be held while a seat's is taken, but not the other way round.
 * </ol>
 */
final class KeyRouter extends Router implements Keys {

    private static final int STRIPES = 64;

    final KeyedSpec spec;
    final SpawnOptions options;
    final long idleNanos;
    final @Nullable LruPassivation recency;
    final LongAdder keptMail = new LongAdder();

    private final List<ShrinkingMap<String, KeySlot>> stripes =
            Stream.generate(ShrinkingMap<String, KeySlot>::new).limit(STRIPES).toList();
    private final Backlog parked = new Backlog();
    private volatile State state = State.NEW;

    /** A singleton's one key. */
    final Address.@Nullable Key onlyKey;

    /** Set, before the router opens, if its keys are spread over a cluster. */
    private volatile @Nullable ShardTable shards;

    /** Set once the parked mail has been routed. */
    private volatile boolean direct;

    KeyRouter(LocalProcess owner, KeyingActor actor) {
        super(owner);
        this.spec = actor.spec();
        this.onlyKey = actor.isSingleton() ? new Address.Key(ownName(), "") : null;
        this.options = Spawning.withFactoryDefaults(spec.factory(), spec.options());
        this.idleNanos = Nanos.of(spec.idleTimeout());
        this.recency = spec.maxActive() == 0 ? null : new LruPassivation(spec.maxActive());
    }

    Address.Name ownName() {
        return new Address.Name(owner.runtime.name, owner.options.name().orElseThrow());
    }

    @Override
    boolean takes(Lane lane, Envelope envelope) {
        return takes(envelope.via());
    }

    private boolean takes(@Nullable Address via) {
        return onlyKey == null ? via instanceof Address.Key : via instanceof Address.Name || onlyKey.equals(via);
    }

    @Override
    public Shards shard() {
        ShardTable table = new ShardTable(this);
        shards = table;
        return table;
    }

    @Nullable
    ShardTable shardsFor(@Nullable Address via) {
        return takes(via) ? shards : null;
    }

    /** The token of a key's shard, 0 if it is not sharded, or {@link Shard#NOT_HERE}. */
    long tokenFor(String key) {
        ShardTable table = shards;
        return table == null ? 0 : table.of(key).token;
    }

    @Override
    Delivery offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        if (direct) {
            return route(lane, envelope, forced, runner);
        }
        synchronized (this) {
            if (direct) {
                return route(lane, envelope, forced, runner);
            }
            if (state == State.ENDED) {
                return Delivery.NO_SUCH_ACTOR;
            }
            parked.add(lane, envelope); // (2)
            return Delivery.ACCEPTED;
        }
    }

    private Delivery route(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        ShardTable table = shards;
        return table == null
                ? routeHere(lane, envelope, forced, runner)
                : table.of(requireNonNull(envelope.via())).offer(lane, envelope, forced, runner);
    }

    /** The envelope is addressed to a key. */
    Delivery routeHere(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        Address.Key address = (Address.Key) requireNonNull(envelope.via());
        while (true) {
            KeySlot seat = seatFor(address);
            Delivery delivery = seat.offer(lane, envelope, forced, runner);
            if (delivery != null) {
                return delivery;
            }
        }
    }

    KeySlot seatFor(Address.Key address) {
        ShrinkingMap<String, KeySlot> stripe = stripe(address.key());
        synchronized (stripe) {
            KeySlot seat = stripe.get(address.key());
            if (seat == null) {
                seat = new KeySlot(this, address);
                stripe.put(address.key(), seat);
            }
            return seat;
        }
    }

    private @Nullable KeySlot find(String key) {
        ShrinkingMap<String, KeySlot> stripe = stripe(key);
        synchronized (stripe) {
            return stripe.get(key);
        }
    }

    void remove(KeySlot seat) {
        ShrinkingMap<String, KeySlot> stripe = stripe(seat.address.key());
        synchronized (stripe) {
            stripe.remove(seat.address.key());
        }
    }

    private ShrinkingMap<String, KeySlot> stripe(String key) {
        return stripes.get(ShardTable.numberOf(key) % STRIPES);
    }

    List<KeySlot> seatsOf(int shard) {
        ShrinkingMap<String, KeySlot> stripe = stripes.get(shard % STRIPES);
        List<KeySlot> all;
        synchronized (stripe) {
            all = stripe.values();
        }
        return all.stream()
                .filter(seat -> ShardTable.numberOf(seat.address.key()) == shard)
                .toList();
    }

    private List<KeySlot> seats() {
        List<KeySlot> all = new ArrayList<>();
        for (ShrinkingMap<String, KeySlot> stripe : stripes) {
            synchronized (stripe) {
                all.addAll(stripe.values());
            }
        }
        return all;
    }

    @Nullable
    LocalProcess processOf(String key) {
        KeySlot seat = find(key);
        return seat == null ? null : seat.holder();
    }

    List<LocalProcess> processes() {
        return seats().stream()
                .map(KeySlot::settledHolder)
                .filter(Objects::nonNull)
                .toList();
    }

    /** Whether a key's process may start now. */
    boolean starts() {
        return state == State.OPEN && !owner.isEnding() && !owner.isPaused() && !owner.runtime.isKilling();
    }

    boolean hasEnded() {
        return state == State.ENDED;
    }

    @Override
    void resumed() {
        seats().forEach(KeySlot::startIfWanted);
    }

    @Override
    public synchronized void open() {
        owner.runtime.abandonedKeys.forEachOf(
                owner, (key, process) -> seatFor(key).awaitThreadOf(process));
        state = State.OPEN;
        // Forced: it has all been accepted already.
        takeInherited().drainTo((lane, envelope) -> route(lane, envelope.copy(), true, null));
        parked.drainTo((lane, envelope) -> route(lane, envelope, true, null));
        direct = true;
    }

    @Override
    public List<ActorRef> close() {
        state = State.CLOSED; // (3)
        // The latest first, which also goes through memory in order.
        return processes().stream()
                .sorted(Comparator.comparingLong(LocalProcess::id).reversed())
                .<ActorRef>map(process -> process.self)
                .toList();
    }

    @Override
    synchronized void end(BiConsumer<Lane, Envelope> sink) {
        state = State.ENDED;
        direct = false;
        seats().forEach(seat -> seat.end(sink));
        ShardTable table = shards;
        if (table != null) {
            table.end(sink);
        }
        parked.drainTo(sink);
    }

    @Override
    int waiting() {
        ShardTable table = shards;
        return parked.size()
                + (table == null ? 0 : table.waiting.get())
                + Math.clamp(keptMail.sum(), 0, Integer.MAX_VALUE / 2);
    }

    @Override
    public int size() {
        int size = 0;
        for (ShrinkingMap<String, KeySlot> stripe : stripes) {
            synchronized (stripe) {
                size += stripe.size();
            }
        }
        return size;
    }

    @Override
    boolean hasWork() {
        ShardTable table = shards;
        return keptMail.sum() > 0 || (table != null && table.hasWork());
    }
}
