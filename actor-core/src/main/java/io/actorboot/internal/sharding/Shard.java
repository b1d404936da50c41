package io.actorboot.internal.sharding;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.Address;
import io.actorboot.internal.keyed.KeyPlacement;
import io.actorboot.internal.keyed.KeyRouter;
import io.actorboot.internal.keyed.KeySlot;
import io.actorboot.internal.mailbox.Backlog;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.ProcessTimer;
import io.actorboot.internal.process.Receipt;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.SystemMessage;
import io.actorboot.internal.process.TrackedMessage;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.sharding.ShardQueue.Waiting;
import io.actorboot.internal.sharding.ShardRoute.BacklogOnly;
import io.actorboot.internal.sharding.ShardRoute.Local;
import io.actorboot.internal.sharding.ShardRoute.Remote;
import io.actorboot.internal.spi.Shards;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.transport.ClusterMessage.Wanted;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Passes one shard's messages to the keys on this node, to another node, or into a queue.
 *
 * <p>The cluster sets the shard's route. While the route is open, a sender follows it on its own thread, and takes no
 * lock here. While there is no open route, the shard is held: messages wait in the queue, for at most a minute, and are
 * passed on in order when a route opens. A route can also close by itself, when this node's claim to the shard ends or
 * the connection to the owner is lost.
 *
 * <p>Before a shard moves, the cluster must know that no message is still on the old route. Senders therefore count
 * themselves while they follow a route. A {@link ShardHandoff} then stops the shard's processes, and returns their
 * unhandled messages to the front of the queue. Those messages are the shard's <em>backlog</em>. The next owner lets
 * the backlog in before any other message.
 *
 * <p>A queue can be far longer than what a connection takes at once, and serializing a message runs users' code. So a
 * background task sends the queue to another node, one message at a time, and pauses while the connection is busy.
 *
 * <ol>
 *   <li>A sender counts itself as in flight and then reads the route. Holding clears the route and then reads the
 *       count. So once a held shard is drained, no more messages get past.
 *   <li>A route opens only when the queue is empty, under the lock that a sender which found no route takes too. So
 *       each sender's messages stay in order.
 *   <li>A message leaves the queue only when something has accepted it, or to become a dead letter. If the keyed actor
 *       is ending, the message stays, and {@link #end} gives it back.
 *   <li>A process starts only while the shard has a token. A key's slot reads the token under the slot's own lock.
 * </ol>
 */
final class Shard implements Shards.Control {

    private static final long BUSY_PAUSE_NANOS = Duration.ofMillis(2).toNanos();
    private static final int SENDS_PER_TASK = 256;
    private static final DeliveryResult TOO_MANY = DeliveryResult.refused(
            Failure.full(ShardTable.MAX_WAITING + " messages wait already for a node of the cluster to serve them."));

    final ShardTable table;
    final int number;
    volatile long token = KeyPlacement.NOT_HERE;

    private final KeyRouter router;
    private final NodeRuntime runtime;
    private volatile @Nullable ShardRoute route;
    private final AtomicInteger inFlight = new AtomicInteger();

    // These fields change under this object's lock.
    private volatile @Nullable ShardHandoff handoff;
    private final ShardQueue queue;

    /** The route along which the queue is being sent, and which opens afterwards. */
    private @Nullable Remote opening;

    private boolean ended;

    Shard(ShardTable table, int number) {
        this.table = table;
        this.number = number;
        this.router = table.router;
        this.runtime = router.owner.runtime;
        this.queue = new ShardQueue(table, this, this::whyUnserved);
    }

    /** Like {@link Ref#offer}. */
    DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        while (true) {
            ShardRoute current = route;
            if (current != null && current.isOpen()) {
                inFlight.incrementAndGet();
                try {
                    if (route == current) { // (1)
                        return current instanceof Remote remote
                                ? remote.admit(lane, envelope)
                                : deliverHere(lane, envelope, forced, runner);
                    }
                } finally {
                    inFlight.decrementAndGet();
                }
            }
            DeliveryResult result = buffer(lane, envelope, forced);
            if (result != null) {
                return result;
            }
        }
    }

    /** Like {@link KeyPlacement#locate}. */
    @Nullable
    Ref locate(Address address) {
        return route instanceof Remote remote ? remote.refTo(address) : null;
    }

    private DeliveryResult deliverHere(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        Address.Key singleton = router.singletonKey;
        Object original = requireNonNull(envelope.message());
        Receipt receipt = TrackedMessage.acceptanceReceiptOf(original);
        if (singleton == null && receipt == null) {
            return router.routeHere(lane, envelope, forced, runner);
        }
        Object message = receipt == null ? original : requireNonNull(SystemMessage.payloadOf(original));
        Address key = singleton == null ? envelope.addressedTo() : singleton;
        Envelope own = Envelope.of(message, envelope.sender(), key, envelope.context());
        DeliveryResult result = router.routeHere(lane, own, forced, runner);
        if (receipt != null && result.isAccepted()) {
            receipt.report(result);
        }
        return result;
    }

    /** Queues the message of a sender that found no open route. Returns null if a route has opened since. */
    private synchronized @Nullable DeliveryResult buffer(Lane lane, Envelope envelope, boolean forced) {
        ShardRoute current = route;
        if (ended || (current != null && current.isOpen())) { // (2)
            return ended ? DeliveryResult.CLOSED : null;
        }
        if (forced
                && current instanceof BacklogOnly backlog
                && backlog.claimHolds().getAsBoolean()) {
            return deliverHere(lane, envelope, true, null);
        }
        if (handoff != null && token != KeyPlacement.NOT_HERE && HandoffAdmission.entersAtOnce(envelope)) {
            deliverQueued(waiting -> Objects.equals(waiting.envelope.sender(), envelope.sender()));
            return deliverHere(lane, envelope, true, null);
        }
        if (table.isFull() && !forced) {
            return TOO_MANY;
        }
        queue.add(lane, envelope, forced || !(current instanceof Remote));

        if (current instanceof Remote remote && queue.size() == 1) {
            remote.onWaiting().run();
        }
        return DeliveryResult.ACCEPTED;
    }

    /** Delivers the chosen messages of the queue on this node. Only a keyed actor that is ending refuses them (3). */
    private void deliverQueued(Predicate<Waiting> chosen) {
        queue.removeIf(waiting -> chosen.test(waiting)
                && deliverHere(waiting.lane, waiting.envelope, true, null).isAccepted());
    }

    boolean isBeingHandedOff() {
        return handoff != null;
    }

    long servedToken() {
        return route instanceof Local local && local.isOpen() ? token : KeyPlacement.NOT_HERE;
    }

    @Override
    public boolean isStuck() {
        ShardHandoff current = handoff;
        return current != null && current.isStuck();
    }

    @Override
    public synchronized Optional<Runnable> admit(Wanted wanted) {
        if (handoff == null || token == KeyPlacement.NOT_HERE) {
            return Optional.empty();
        }
        queue.confirm(receipt -> HandoffAdmission.isWanted(receipt, wanted));
        deliverQueued(heldCalls(wanted));
        inFlight.incrementAndGet();
        return Optional.of(inFlight::decrementAndGet);
    }

    @Override
    public void sendHeld(String node, Wanted wanted) {
        Remote oldOwner = Remote.to(node, table, () -> {});
        // The answer to the old owner waits until no sender is in flight, and so travels behind these calls.
        inFlight.incrementAndGet();
        runtime.execute(() -> {
            try {
                sendWanted(oldOwner, wanted);
            } finally {
                inFlight.decrementAndGet();
            }
        });
    }

    private synchronized void sendWanted(Remote oldOwner, Wanted wanted) {
        queue.confirm(receipt -> HandoffAdmission.isWanted(receipt, wanted));
        Predicate<Waiting> chosen = heldCalls(wanted);
        queue.removeIf(
                waiting -> route == null && chosen.test(waiting) && queue.dealtWith(waiting, oldOwner.send(waiting)));
    }

    private Predicate<Waiting> heldCalls(Wanted wanted) {
        Set<Envelope> chosen = HandoffAdmission.select(queue.envelopes(), wanted);
        return waiting -> chosen.contains(waiting.envelope) && !waiting.isExpiredCall();
    }

    @Override
    public void serve(long fencingToken, BooleanSupplier claimHolds, boolean backlogOnly) {
        synchronized (this) {
            token = fencingToken;
            if (!backlogOnly) {
                queue.removeExpiredCalls();
                deliverQueued(any -> true);
            }
            // If the queue is not empty, the keyed actor is ending.
            boolean opens = !backlogOnly && queue.size() == 0; // (2)
            setRoute(opens ? new Local(claimHolds) : new BacklogOnly(claimHolds));
        }
        router.startIfSingleton();
    }

    private void setRoute(@Nullable ShardRoute next) {
        opening = null;
        route = ended ? null : next;
    }

    @Override
    public synchronized void open() {
        if (route instanceof Remote remote && !remote.isOpen() && opening == null) {
            Remote confirmed = remote.confirmedNow();
            if (queue.size() == 0) {
                setRoute(confirmed);
            } else {
                opening = confirmed;
                runtime.execute(() -> sendQueue(confirmed));
            }
        }
    }

    private void sendQueue(Remote confirmed) {
        for (int sent = 0; sent < SENDS_PER_TASK; sent++) {
            if (!sendFirst(confirmed)) {
                return;
            }
        }
        runtime.execute(() -> sendQueue(confirmed));
    }

    /** Sends the oldest message, or opens the route if there is none. Returns whether to go on at once. */
    private synchronized boolean sendFirst(Remote confirmed) {
        if (opening != confirmed) {
            return false;
        }
        Waiting first = queue.peek();
        if (first == null || !confirmed.isOpen()) {
            setRoute(confirmed); // (2)

            if (first != null) {
                confirmed.onWaiting().run();
            }
            return false;
        }
        DeliveryResult result = first.isExpiredCall() ? queue.expire(first) : confirmed.sendUnlessBusy(first);
        if (result == null) { // (3)
            runtime.time.schedule(BUSY_PAUSE_NANOS, () -> runtime.execute(() -> sendQueue(confirmed)));
            return false;
        }
        queue.dealtWith(first, result);
        queue.removeFirst();
        return true;
    }

    @Override
    public synchronized void whenPassedOn(Runnable code) {
        queue.whenPassedOn(code);
    }

    @Override
    public synchronized void routeTo(String node, Runnable onWaiting) {
        setRoute(Remote.to(node, table, onWaiting));
    }

    @Override
    public synchronized void hold() {
        setRoute(null);
    }

    @Override
    public boolean awaitsOpening() {
        if (table.waiting.get() == 0) {
            return false;
        }
        synchronized (this) {
            return route instanceof Remote && opening == null && queue.size() > 0;
        }
    }

    /** Explains the failure of a message that has waited for this long. */
    private Failure whyUnserved(long nanos) {
        String cause = route instanceof Remote remote
                ? remote.whyUnreached()
                : "It is moving, or its owner or this node has lost the coordinator or the vote.";
        String text = "no node of the cluster has served it within " + Formatting.of(Duration.ofNanos(nanos));
        return Failure.of(CallFailure.TIMEOUT, text + ", and it has not run. " + cause);
    }

    @Override
    public boolean isDrained() {
        return inFlight.get() == 0; // (1)
    }

    @Override
    public CompletableFuture<?> handOff(boolean backlogKeepsOrder) {
        return beginHandoff().graceful(backlogKeepsOrder);
    }

    @Override
    public CompletableFuture<?> kill() {
        return beginHandoff().forced("its node may no longer own it");
    }

    private synchronized ShardHandoff beginHandoff() {
        setRoute(null);
        ShardHandoff current = requireNonNullElseGet(handoff, () -> new ShardHandoff(this));
        handoff = current;
        return current;
    }

    /** This takes the lock, so that a call that was admitted has reached its key's slot. */
    synchronized void forbidStarts() {
        token = KeyPlacement.NOT_HERE; // (4)
    }

    /** Forbids starts and returns true, unless the shard has a process or a call may still be admitted. */
    synchronized boolean forbidStartsIfEmpty() {
        boolean empty = isDrained() && router.processesOf(number).isEmpty();
        if (empty) {
            forbidStarts();
        }
        return empty;
    }

    /**
     * Takes back the messages for the key that are in its process's mailbox, except the wanted calls and what their
     * senders sent before them. Call it in the turn of that process.
     */
    synchronized void takeBackQueueOf(LocalProcess process, Wanted wanted) {
        if (ended || process.isEnding()) {
            return;
        }
        Backlog all = process.mailbox.moveToBacklog();
        Set<Envelope> kept = HandoffAdmission.select(all.envelopes(), wanted);
        Predicate<Envelope> moves = envelope -> KeySlot.isForKey(envelope)
                && !kept.contains(envelope)
                && !(envelope.message() instanceof ProcessTimer && process.self.equals(envelope.sender()));
        Backlog returned = new Backlog();
        Lane.ALL.forEach(lane -> all.extract(lane, moves, envelope -> returned.add(lane, envelope)));
        queue.addReturned(returned);
    }

    /** Takes back the messages that the keys have left. */
    synchronized void endHandoff() {
        handoff = null;
        if (!ended) {
            queue.addReturned(router.takeBufferedOf(number));
        }
    }

    synchronized void end(BiConsumer<Lane, Envelope> sink) {
        ended = true;
        setRoute(null);
        for (Waiting first = queue.peek(); first != null; first = queue.peek()) {
            queue.removeFirst();
            sink.accept(first.lane, first.envelope);
        }
    }
}
