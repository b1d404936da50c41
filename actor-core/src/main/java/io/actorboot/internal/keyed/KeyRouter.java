package io.actorboot.internal.keyed;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.mailbox.Backlog;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.Router;
import io.actorboot.internal.process.Spawning;
import io.actorboot.internal.process.Undeliverable;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.spi.KeyingActor;
import io.actorboot.internal.spi.Keys;
import io.actorboot.internal.spi.Shards;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Nanos;
import io.actorboot.internal.support.ShrinkingMap;
import io.actorboot.supervision.KeyedSpec;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiConsumer;
import java.util.function.Function;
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
public final class KeyRouter extends Router implements Keys {

    private static final int STRIPES = 64;

    public final KeyedSpec spec;
    final NodeRuntime runtime;
    final SpawnOptions options;
    final long idleNanos;
    final @Nullable LruPassivation passivation;
    final LongAdder bufferedMessages = new LongAdder();

    private final List<ShrinkingMap<String, KeySlot>> stripes =
            Stream.generate(ShrinkingMap<String, KeySlot>::new).limit(STRIPES).toList();
    private final Function<KeyRouter, KeyPlacement> newPlacement;
    private final Backlog parked = new Backlog();
    private volatile State state = State.NEW;

    /** A singleton's one key. */
    public final Address.@Nullable Key singletonKey;

    /** Set, before the router opens, if its keys are spread over a cluster. */
    private volatile @Nullable KeyPlacement placement;

    /** Set once the parked mail has been routed. */
    private volatile boolean direct;

    public KeyRouter(LocalProcess owner, KeyingActor actor, Function<KeyRouter, KeyPlacement> newPlacement) {
        super(owner);
        this.runtime = owner.runtime;
        this.newPlacement = newPlacement;
        this.spec = actor.spec();
        this.singletonKey = actor.isSingleton() ? new Address.Key(ownName(), "") : null;
        this.options = Spawning.withFactoryDefaults(spec.factory(), spec.options());
        this.idleNanos = Nanos.of(spec.idleTimeout());
        this.passivation = spec.maxActive() == 0 ? null : new LruPassivation(spec.maxActive());
    }

    public Address.Name ownName() {
        return new Address.Name(runtime.name, owner.options.name().orElseThrow());
    }

    @Override
    public boolean routes(Lane lane, Envelope envelope) {
        return takes(envelope.addressedTo());
    }

    private boolean takes(@Nullable Address via) {
        return singletonKey == null
                ? via instanceof Address.Key
                : via instanceof Address.Name || singletonKey.equals(via);
    }

    @Override
    public Shards shard() {
        KeyPlacement made = newPlacement.apply(this);
        placement = made;
        return made;
    }

    @Nullable
    KeyPlacement placement() {
        return placement;
    }

    @Override
    public boolean hasKeys() {
        return true;
    }

    @Override
    public SpawnOptions childOptions() {
        return options;
    }

    @Override
    public boolean distributes(Address address) {
        return placement != null && takes(address);
    }

    @Override
    public @Nullable Ref locate(Address address) {
        return requireNonNull(placement).locate(address);
    }

    /** Returns the token for a process of the key that starts now, which is 0 without a cluster, or {@link KeyPlacement#NOT_HERE}. */
    long tokenFor(Address.Key key) {
        if (state != State.OPEN || owner.isEnding() || owner.isPaused() || runtime.isKilling()) {
            return KeyPlacement.NOT_HERE;
        }
        KeyPlacement table = placement;
        return table == null ? 0 : table.fencingToken(key);
    }

    @Override
    public DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        if (direct) {
            return route(lane, envelope, forced, runner);
        }
        synchronized (this) {
            if (direct) {
                return route(lane, envelope, forced, runner);
            }
            if (state == State.ENDED) {
                return DeliveryResult.CLOSED;
            }
            parked.add(lane, envelope); // (2)
            return DeliveryResult.ACCEPTED;
        }
    }

    private DeliveryResult route(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        KeyPlacement table = placement;
        return table == null ? routeHere(lane, envelope, forced, runner) : table.offer(lane, envelope, forced, runner);
    }

    /** The envelope is addressed to a key. */
    public DeliveryResult routeHere(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        Address.Key address = (Address.Key) requireNonNull(envelope.addressedTo());
        while (true) {
            DeliveryResult result = slotFor(address).offer(lane, envelope, forced, runner);
            if (result != null) {
                return result;
            }
        }
    }

    /** Starts a singleton's process without waiting for a message. */
    public void startIfSingleton() {
        while (singletonKey != null && !slotFor(singletonKey).startEagerly()) {
            // That slot has just been removed, so the next look-up makes a new one.
        }
    }

    private KeySlot slotFor(Address.Key address) {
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

    void remove(KeySlot seat) {
        ShrinkingMap<String, KeySlot> stripe = stripe(seat.address.key());
        synchronized (stripe) {
            stripe.remove(seat.address.key());
        }
    }

    private ShrinkingMap<String, KeySlot> stripe(String key) {
        return stripes.get(KeyPlacement.shardOf(key) % STRIPES);
    }

    public List<LocalProcess> processesOf(int shard) {
        return processesIn(slotsOf(shard));
    }

    /** Takes the messages that wait for a process of the shard to start. */
    public Backlog takeBufferedOf(int shard) {
        Backlog taken = new Backlog();
        slotsOf(shard).forEach(seat -> seat.end(taken::add));
        return taken;
    }

    private Stream<KeySlot> slotsOf(int shard) {
        return slotsIn(stripes.get(shard % STRIPES)).filter(seat -> KeyPlacement.shardOf(seat.address.key()) == shard);
    }

    private Stream<KeySlot> slots() {
        return stripes.stream().flatMap(KeyRouter::slotsIn);
    }

    private static Stream<KeySlot> slotsIn(ShrinkingMap<String, KeySlot> stripe) {
        synchronized (stripe) {
            return stripe.values().stream();
        }
    }

    private static List<LocalProcess> processesIn(Stream<KeySlot> slots) {
        return slots.map(KeySlot::holderAfterStart).filter(Objects::nonNull).toList();
    }

    @Override
    public @Nullable LocalProcess childAt(Address address) {
        String key = address instanceof Address.Key own ? own.key() : "";
        ShrinkingMap<String, KeySlot> stripe = stripe(key);
        synchronized (stripe) {
            KeySlot seat = stripe.get(key);
            return seat == null ? null : seat.holder();
        }
    }

    @Override
    public List<LocalProcess> children() {
        return processesIn(slots());
    }

    boolean hasEnded() {
        return state == State.ENDED;
    }

    @Override
    public void onResumed() {
        slots().forEach(KeySlot::startIfWanted);
    }

    @Override
    public synchronized void open() {
        AbandonedKeys.forEachOf(owner, (key, process) -> slotFor(key).awaitThreadOf(process));
        state = State.OPEN;

        takeInherited().drainTo((lane, envelope) -> routeAccepted(lane, envelope.copy()));
        parked.drainTo(this::routeAccepted);
        direct = true;
    }

    /** The sender has been told that the message is accepted, so no capacity applies. Another node may still refuse it. */
    private void routeAccepted(Lane lane, Envelope envelope) {
        DeliveryResult result = route(lane, envelope, true, null);
        if (!result.isAccepted()) {
            // Later, because this router's lock is held and dead-letter listeners are users' code.
            runtime.execute(() -> Undeliverable.deadLetter(runtime, envelope, owner.self.address(), result));
        }
    }

    @Override
    public List<ActorRef> close() {
        state = State.CLOSED; // (3)
        // The latest first, which also goes through memory in order.
        return children().stream()
                .sorted(Comparator.comparingLong(LocalProcess::id).reversed())
                .<ActorRef>map(process -> process.self)
                .toList();
    }

    @Override
    public synchronized void end(BiConsumer<Lane, Envelope> sink) {
        state = State.ENDED;
        direct = false;
        slots().forEach(seat -> seat.end(sink));
        KeyPlacement table = placement;
        if (table != null) {
            table.end(sink);
        }
        parked.drainTo(sink);
    }

    @Override
    public int waiting() {
        KeyPlacement table = placement;
        int buffered = Math.clamp(bufferedMessages.sum(), 0, Integer.MAX_VALUE / 2);
        return parked.size() + buffered + (table == null ? 0 : table.waiting());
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
    public boolean hasWork() {
        KeyPlacement table = placement;
        return bufferedMessages.sum() > 0 || (table != null && table.hasWork());
    }
}
