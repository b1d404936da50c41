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
import io.actorboot.internal.process.Startup;
import io.actorboot.internal.process.Undeliverable;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.spi.Keys;
import io.actorboot.internal.spi.Shards;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.support.Nanos;
import io.actorboot.internal.support.ShrinkingMap;
import io.actorboot.spi.Hosting;
import io.actorboot.supervision.KeyedSpec;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Routes the messages of a keyed actor to one process for each key.
 *
 * <p>Routing runs on the sender's thread, and the keyed actor's own process takes no part in it. The router finds the
 * key's {@link KeySlot}, or creates it, and the slot delivers the message and starts a process if the key has none. The
 * table of slots is split into stripes, each with its own lock, so senders of different keys share a lock for no longer
 * than a look-up. If the keys are spread over a cluster, a {@link KeyPlacement} sees each message first, and calls
 * {@link #routeHere} for the keys that this node serves. A singleton is a keyed actor with one empty key.
 *
 * <p>The router opens when the keyed actor has started. It closes when the keyed actor begins to stop its children, and
 * from then on starts no process. When it ends, it gives back all messages that no process has handled.
 *
 * <ol>
 *   <li>A key has at most one slot in the table, and a slot has at most one process.
 *   <li>Until the router is open, messages are parked here. After it is closed, messages wait in the slots.
 *   <li>A sender puts a slot in the table and then reads the state. Closing sets the state and then visits the table.
 *       So the closing sees every process that starts.
 *   <li>This object's lock may be held while a slot's lock is taken, but not the other way round.
 * </ol>
 */
public final class KeyRouter extends Router implements Keys {

    private static final int STRIPES = 64;

    /** Keys come from clients, so no further key starts while live objects fill this share of the heap. */
    static final double FULL_HEAP = 0.85;

    /** A keyed actor with so few keys has not filled the heap, and is not restricted. */
    private static final int FEW_KEYS = 1_000;

    private static final DeliveryResult HEAP_IS_FULL = DeliveryResult.refused(Failure.full(
            "the heap is nearly full, so no further key is started. Set max-active, shorten idle-timeout, or give the"
                    + " JVM a larger heap."));
    private static final DeliveryResult TOO_MANY_STARTS = DeliveryResult.refused(Failure.full(StartAdmission.MAX_WAITING
            + " other keys are waiting to start. Send to new keys more slowly, or make the" + " start quicker."));

    public final KeyedSpec spec;
    final NodeRuntime runtime;
    final SpawnOptions options;
    final long idleNanos;
    final @Nullable LruPassivation passivation;
    final LongAdder bufferedMessages = new LongAdder();
    final StartAdmission starts;

    /** Admits the keys whose last start has failed, so that keys which cannot start do not hold up the other keys. */
    final StartAdmission retries;

    private final List<ShrinkingMap<String, KeySlot>> stripes = Stream.generate(
                    ShrinkingMap::<String, KeySlot>unordered)
            .limit(STRIPES)
            .toList();
    private final Function<KeyRouter, KeyPlacement> newPlacement;
    private final Backlog parked = new Backlog();
    private volatile State state = State.NEW;

    /** The first part of each key's address, which the slots share. It is the owner's name if it has one. */
    private volatile Address ownerAddress;

    /** The only key of a singleton, or null for any other keyed actor. */
    public final Address.@Nullable Key singletonKey;

    /** Set before the router opens, if the keys are spread over a cluster. */
    private volatile @Nullable KeyPlacement placement;

    /** True once the parked messages have been routed. From then on, senders do not take this object's lock. */
    private volatile boolean routesDirectly;

    public KeyRouter(
            LocalProcess owner, KeyedSpec spec, boolean isSingleton, Function<KeyRouter, KeyPlacement> newPlacement) {
        super(owner);
        this.runtime = owner.runtime;
        this.newPlacement = newPlacement;
        this.spec = spec;
        this.ownerAddress = owner.options.name().isPresent() ? ownName() : owner.self.address();
        this.singletonKey = isSingleton ? new Address.Key(ownName(), "") : null;
        this.options = Spawning.withFactoryDefaults(spec.factory(), spec.options());
        this.idleNanos = Nanos.of(spec.idleTimeout());
        this.passivation = spec.maxActive() == 0 ? null : new LruPassivation(spec.maxActive());
        int limit = spec.maxConcurrentStarts();
        long timeout = Nanos.of(options.startTimeout().orElse(Startup.DEFAULT_TIMEOUT));
        this.starts = new StartAdmission(runtime, limit, timeout);
        this.retries = limit > 0 ? starts : new StartAdmission(runtime, 0, timeout);
    }

    public Address.Name ownName() {
        return new Address.Name(runtime.name, owner.options.name().orElseThrow());
    }

    @Override
    public boolean routes(Lane lane, Envelope envelope) {
        return isForKey(envelope.addressedTo());
    }

    private boolean isForKey(@Nullable Address address) {
        return singletonKey == null
                ? address instanceof Address.Key
                : address instanceof Address.Name || singletonKey.equals(address);
    }

    @Override
    public Shards shard() {
        KeyPlacement created = newPlacement.apply(this);
        placement = created;
        return created;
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
    public Hosting hosting() {
        KeyPlacement table = placement;
        Hosting.Kind kind = singletonKey == null ? Hosting.Kind.KEYS : Hosting.Kind.PROCESS;
        return new Hosting(
                state == State.OPEN ? kind : Hosting.Kind.NOTHING, table == null ? List.of() : table.servedTokens());
    }

    @Override
    public SpawnOptions childOptions() {
        return options;
    }

    @Override
    public boolean distributes(Address address) {
        return placement != null && isForKey(address);
    }

    @Override
    public @Nullable Ref locate(Address address) {
        return requireNonNull(placement).locate(address);
    }

    /**
     * Returns the fencing token for a process of the key that starts now, or {@link KeyPlacement#NOT_HERE} if no
     * process may start. The token is 0 if the keys are not spread over a cluster.
     */
    long tokenFor(Address.Key key) {
        if (state != State.OPEN || owner.isEnding() || owner.isPaused() || runtime.isKilling()) {
            return KeyPlacement.NOT_HERE;
        }
        KeyPlacement table = placement;
        return table == null ? 0 : table.fencingToken(key);
    }

    /** Decides whether a key that has no process may be given one. */
    DeliveryResult admitNewKey() {
        if (starts.isFull() || retries.isFull()) {
            return TOO_MANY_STARTS;
        }
        return runtime.heap.isLiveAbove(FULL_HEAP) && size() > FEW_KEYS ? HEAP_IS_FULL : DeliveryResult.ACCEPTED;
    }

    @Override
    public int waitingToStart() {
        return starts.waiting() + (retries == starts ? 0 : retries.waiting());
    }

    @Override
    public int startLimit() {
        return starts.limit();
    }

    @Override
    public DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        if (routesDirectly) {
            return route(lane, envelope, forced, runner);
        }
        synchronized (this) {
            if (routesDirectly) {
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

    /** Delivers an envelope that is addressed to a key on this node, without asking the placement. */
    public DeliveryResult routeHere(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        Address.Key address = (Address.Key) requireNonNull(envelope.addressedTo());
        while (true) {
            DeliveryResult result = slotFor(address).offer(lane, envelope, forced, runner);
            if (result != null) {
                return result;
            }
        }
    }

    @Override
    public void startIfSingleton() {
        while (singletonKey != null && !slotFor(singletonKey).startEagerly()) {
            // The slot has just been removed, so the next look-up creates a new slot.
        }
    }

    private KeySlot slotFor(Address.Key address) {
        ShrinkingMap<String, KeySlot> stripe = stripe(address.key());
        synchronized (stripe) {
            KeySlot slot = stripe.get(address.key());
            if (slot == null) {
                slot = new KeySlot(this, address.key());
                preferName(address.owner());
                stripe.put(address.key(), slot);
            }
            return slot;
        }
    }

    private void preferName(Address used) {
        if (used instanceof Address.Name && !used.equals(ownerAddress)) {
            ownerAddress = used;
        }
    }

    Address.Key addressOf(String key) {
        return new Address.Key(ownerAddress, key);
    }

    void remove(KeySlot slot) {
        ShrinkingMap<String, KeySlot> stripe = stripe(slot.key);
        synchronized (stripe) {
            stripe.remove(slot.key);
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
        slotsOf(shard).forEach(slot -> slot.end(taken::add));
        return taken;
    }

    private Stream<KeySlot> slotsOf(int shard) {
        return slotsIn(stripes.get(shard % STRIPES)).filter(slot -> KeyPlacement.shardOf(slot.key) == shard);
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
        String key = address instanceof Address.Key keyed ? keyed.key() : "";
        ShrinkingMap<String, KeySlot> stripe = stripe(key);
        synchronized (stripe) {
            KeySlot slot = stripe.get(key);
            return slot == null ? null : slot.holder();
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
        routesDirectly = true;
    }

    /** Routes a message that has been accepted already, so no capacity applies. Another node may still refuse it. */
    private void routeAccepted(Lane lane, Envelope envelope) {
        DeliveryResult result = route(lane, envelope, true, null);
        if (!result.isAccepted()) {
            // The dead letter is made later, because this router's lock is held and listeners are users' code.
            runtime.execute(() -> Undeliverable.deadLetter(runtime, envelope, owner.self.address(), result));
        }
    }

    @Override
    public List<ActorRef> close() {
        state = State.CLOSED; // (3)
        starts.close();
        retries.close();
        return newestFirst(children());
    }

    /**
     * This order also visits memory in order. It sorts numbers that hold the low bits of an id and an index, because
     * comparing the processes themselves would miss the processor's cache each time.
     */
    private static List<ActorRef> newestFirst(List<LocalProcess> processes) {
        long[] order = new long[processes.size()];
        ActorRef[] refs = new ActorRef[order.length];
        for (int i = 0; i < order.length; i++) {
            order[i] = -processes.get(i).id() << Integer.SIZE | i;
            refs[i] = processes.get(i).self;
        }
        Arrays.sort(order);
        return Arrays.stream(order).mapToObj(entry -> refs[(int) entry]).toList();
    }

    @Override
    public synchronized void end(BiConsumer<Lane, Envelope> sink) {
        state = State.ENDED;
        routesDirectly = false;
        slots().forEach(slot -> slot.end(sink));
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
