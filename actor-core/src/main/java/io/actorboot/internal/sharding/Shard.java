package io.actorboot.internal.sharding;

import static io.actorboot.internal.sharding.HandoffAdmission.originOf;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.Delivery;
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
import io.actorboot.internal.process.Undeliverable;
import io.actorboot.internal.remote.RemoteRef;
import io.actorboot.internal.remote.Session;
import io.actorboot.internal.remote.SessionTable;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.sharding.ShardQueue.Waiting;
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

    private static final Duration MAX_WAIT = Duration.ofMinutes(1);
    private static final long BUSY_PAUSE_NANOS = Duration.ofMillis(2).toNanos();
    private static final int SENDS_PER_TASK = 256;
    private static final DeliveryResult TOO_MANY = DeliveryResult.refused(
            Failure.full(ShardTable.MAX_WAITING + " messages wait already for a node of the cluster to serve them."));

    final ShardTable table;
    final int number;
    volatile long token = KeyPlacement.NOT_HERE;

    private final KeyRouter router;
    private final NodeRuntime runtime;
    private volatile @Nullable Route route;
    private final AtomicInteger inFlight = new AtomicInteger();

    // These fields change under this object's lock.
    private volatile @Nullable ShardHandoff handoff;
    private final ShardQueue queue;

    /** The route along which the queue is being sent, and which opens afterwards. */
    private @Nullable RemoteRoute opening;

    private @Nullable Cancellable sweep;
    private boolean ended;

    Shard(ShardTable table, int number) {
        this.table = table;
        this.number = number;
        this.router = table.router;
        this.runtime = router.owner.runtime;
        this.queue = new ShardQueue(table, this::whyUnserved);
    }

    /** Like {@link Ref#offer}. */
    DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        while (true) {
            Route current = route;
            if (current != null && current.isOpen()) {
                inFlight.incrementAndGet();
                try {
                    if (route == current) { // (1)
                        return current instanceof RemoteRoute remote
                                ? targetOn(remote, envelope).admit(lane, envelope, originOf(envelope), null)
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

    private RemoteRef targetOn(RemoteRoute remote, Envelope envelope) {
        return refOn(remote.owner(), requireNonNull(envelope.addressedTo()));
    }

    /** Like {@link KeyPlacement#locate}. */
    @Nullable
    Ref locate(Address address) {
        return route instanceof RemoteRoute remote ? refOn(remote.owner(), address) : null;
    }

    private RemoteRef refOn(RemoteRef owner, Address address) {
        return router.singletonKey == null ? owner.keyOnSession(((Address.Key) address).key()) : owner;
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
        Route current = route;
        if (ended || (current != null && current.isOpen())) { // (2)
            return ended ? DeliveryResult.CLOSED : null;
        }
        if (forced
                && current instanceof BacklogRoute backlog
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
        queue.add(lane, envelope, forced || !(current instanceof RemoteRoute));
        scheduleSweep();
        if (current instanceof RemoteRoute remote && queue.size() == 1) {
            remote.onWaiting().run();
        }
        return DeliveryResult.ACCEPTED;
    }

    /** Delivers the chosen messages of the queue on this node. Only a keyed actor that is ending refuses them (3). */
    private void deliverQueued(Predicate<Waiting> chosen) {
        queue.removeIf(waiting -> chosen.test(waiting)
                && deliverHere(waiting.lane, waiting.envelope, true, null).isAccepted());
        cancelSweepIfEmpty();
    }

    boolean isBeingHandedOff() {
        return handoff != null;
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
        RemoteRoute oldOwner = remoteRoute(node, () -> {});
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

    private synchronized void sendWanted(RemoteRoute oldOwner, Wanted wanted) {
        queue.confirm(receipt -> HandoffAdmission.isWanted(receipt, wanted));
        Predicate<Waiting> chosen = heldCalls(wanted);
        queue.removeIf(waiting -> route == null && chosen.test(waiting) && dealtWith(waiting, send(oldOwner, waiting)));
        cancelSweepIfEmpty();
    }

    private Predicate<Waiting> heldCalls(Wanted wanted) {
        Set<Envelope> chosen = HandoffAdmission.select(queue.envelopes(), wanted);
        return waiting -> chosen.contains(waiting.envelope) && !waiting.isExpiredCall();
    }

    private void scheduleSweep() {
        if (sweep == null && queue.size() > 0) {
            sweep = runtime.time.schedule(MAX_WAIT.toNanos() / 10, () -> runtime.execute(this::sweep));
        }
    }

    private void cancelSweepIfEmpty() {
        if (queue.size() == 0 && sweep != null) {
            sweep.cancel();
            sweep = null;
        }
    }

    private synchronized void sweep() {
        long now = runtime.time.nanoTime();
        queue.removeIf(
                waiting -> (waiting.isExpiredCall() || now - waiting.since >= MAX_WAIT.toNanos()) && expire(waiting));
        sweep = null;
        scheduleSweep();
    }

    /** Makes the dead letter of a message that has waited too long. It always returns true. */
    private boolean expire(Waiting waiting) {
        DeliveryResult expired = DeliveryResult.refused(whyUnserved(MAX_WAIT.toNanos()));
        if (waiting.call != null && waiting.isExpiredCall()) {
            waiting.call.timeOut();
        }
        return dealtWith(waiting, expired);
    }

    /** Makes a dead letter of a message that was not accepted. It always returns true. */
    private boolean dealtWith(Waiting waiting, DeliveryResult result) {
        if (!result.isAccepted()) {
            deadLetterLater(waiting.envelope, result);
        }
        return true;
    }

    /** A dead letter runs users' listeners, so it is not made under the lock. */
    private void deadLetterLater(Envelope envelope, DeliveryResult refusal) {
        runtime.execute(() -> Undeliverable.deadLetter(runtime, envelope, table.name, refusal));
    }

    @Override
    public void serve(long fencingToken, BooleanSupplier claimHolds, boolean backlogOnly) {
        synchronized (this) {
            token = fencingToken;
            if (!backlogOnly) {
                queue.removeIf(waiting -> waiting.isExpiredCall() && expire(waiting));
                deliverQueued(any -> true);
            }
            // If the queue is not empty, the keyed actor is ending.
            boolean opens = !backlogOnly && queue.size() == 0; // (2)
            setRoute(opens ? new LocalRoute(claimHolds) : new BacklogRoute(claimHolds));
        }
        router.startIfSingleton();
    }

    private void setRoute(@Nullable Route next) {
        opening = null;
        route = ended ? null : next;
    }

    @Override
    public synchronized void open() {
        if (route instanceof RemoteRoute remote && !remote.isOpen() && opening == null) {
            RemoteRoute confirmed =
                    new RemoteRoute(remote.owner(), remote.owner().session(), remote.onWaiting());
            if (queue.size() == 0) {
                setRoute(confirmed);
            } else {
                opening = confirmed;
                runtime.execute(() -> sendQueue(confirmed));
            }
        }
    }

    private void sendQueue(RemoteRoute confirmed) {
        for (int sent = 0; sent < SENDS_PER_TASK; sent++) {
            if (!sendFirst(confirmed)) {
                return;
            }
        }
        runtime.execute(() -> sendQueue(confirmed));
    }

    /** Sends the oldest message, or opens the route if there is none. Returns whether to go on at once. */
    private synchronized boolean sendFirst(RemoteRoute confirmed) {
        if (opening != confirmed) {
            return false;
        }
        Waiting first = queue.peek();
        if (first == null || !confirmed.isOpen()) {
            setRoute(confirmed); // (2)
            cancelSweepIfEmpty();
            if (first != null) {
                confirmed.onWaiting().run();
            }
            return false;
        }
        if (first.isExpiredCall()) {
            expire(first);
        } else {
            // The messages for other shards and actors need room on the connection too.
            DeliveryResult result =
                    requireNonNull(confirmed.confirmed()).isHalfFull() ? DeliveryResult.FULL : send(confirmed, first);
            if (result.delivery() == Delivery.MAILBOX_FULL || result.delivery() == Delivery.NO_CONNECTION) { // (3)
                runtime.time.schedule(BUSY_PAUSE_NANOS, () -> runtime.execute(() -> sendQueue(confirmed)));
                return false;
            }
            dealtWith(first, result);
        }
        queue.removeFirst();
        return true;
    }

    private DeliveryResult send(RemoteRoute remote, Waiting waiting) {
        Envelope envelope = waiting.envelope;
        return targetOn(remote, envelope).offerAs(waiting.lane, envelope, originOf(envelope), waiting.isHeld);
    }

    @Override
    public synchronized void whenPassedOn(Runnable code) {
        queue.whenPassedOn(code);
    }

    @Override
    public synchronized void routeTo(String node, Runnable onWaiting) {
        setRoute(remoteRoute(node, onWaiting));
    }

    private RemoteRoute remoteRoute(String node, Runnable onWaiting) {
        return new RemoteRoute(new RemoteRef(runtime, new Address.Name(node, table.name.name())), null, onWaiting);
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
            return route instanceof RemoteRoute && opening == null && queue.size() > 0;
        }
    }

    /** Explains the failure of a message that has waited for this long. */
    private Failure whyUnserved(long nanos) {
        String cause = route instanceof RemoteRoute remote
                ? whyUnreached(remote.owner().address.node())
                : "It is moving, or its owner or this node has lost the coordinator or the vote.";
        String text = "no node of the cluster has served it within " + Formatting.of(Duration.ofNanos(nanos));
        return Failure.of(CallFailure.TIMEOUT, text + ", and it has not run. " + cause);
    }

    private String whyUnreached(String node) {
        Optional<String> reason = SessionTable.of(runtime).lastFailure(node).map(text -> " (" + text + ")");
        return "Its owner " + node + " cannot be reached" + reason.orElse("")
                + ". If it has crashed, another node takes over when its lease ends.";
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
        scheduleSweep();
    }

    /** Takes back the messages that the keys have left. */
    synchronized void endHandoff() {
        handoff = null;
        if (!ended) {
            queue.addReturned(router.takeBufferedOf(number));
            scheduleSweep();
        }
    }

    synchronized void end(BiConsumer<Lane, Envelope> sink) {
        ended = true;
        setRoute(null);
        for (Waiting first = queue.peek(); first != null; first = queue.peek()) {
            queue.removeFirst();
            sink.accept(first.lane, first.envelope);
        }
        cancelSweepIfEmpty();
    }

    /** Where the shard's messages go. */
    private sealed interface Route {
        boolean isOpen();
    }

    /**
     * The route to this node's keys. The check of the claim reads the clock for each message, so a node that was frozen
     * serves nothing before it has noticed that its lease has ended.
     */
    private record LocalRoute(BooleanSupplier claimHolds) implements Route {
        @Override
        public boolean isOpen() {
            return claimHolds.getAsBoolean();
        }
    }

    /** The route to another node. It is open only on the session over which that node has confirmed the shard. */
    private record RemoteRoute(RemoteRef owner, @Nullable Session confirmed, Runnable onWaiting) implements Route {
        @Override
        public boolean isOpen() {
            return confirmed != null && !confirmed.isLost();
        }
    }

    /** The route of a new owner that waits for the backlog. Only forced messages, such as the backlog's, get past. */
    private record BacklogRoute(BooleanSupplier claimHolds) implements Route {
        @Override
        public boolean isOpen() {
            return false;
        }
    }
}
