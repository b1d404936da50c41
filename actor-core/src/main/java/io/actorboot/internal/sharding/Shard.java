package io.actorboot.internal.sharding;

import static io.actorboot.internal.sharding.HandoffAdmission.originOf;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.internal.keyed.KeyPlacement;
import io.actorboot.internal.keyed.KeyRouter;
import io.actorboot.internal.mailbox.Backlog;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.PendingCall;
import io.actorboot.internal.process.Receipt;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.SystemMessage;
import io.actorboot.internal.process.TrackedMessage;
import io.actorboot.internal.process.Undeliverable;
import io.actorboot.internal.remote.IncomingCall;
import io.actorboot.internal.remote.RemoteRef;
import io.actorboot.internal.remote.Session;
import io.actorboot.internal.remote.SessionTable;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.spi.Shards;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.transport.ClusterMessage.Wanted;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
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
 * unhandled messages to the front of the queue.
 *
 * <ol>
 *   <li>A sender counts itself as in flight and then reads the route. Holding clears the route and then reads the
 *       count. So once a held shard is drained, no more messages get past.
 *   <li>The queue is emptied and the route is set under one lock, which a sender that found no route takes too. So each
 *       sender's messages stay in order.
 *   <li>A process starts only while the shard has a token. A key's slot reads the token under the slot's own lock.
 * </ol>
 */
final class Shard implements Shards.Control {

    private static final Duration MAX_WAIT = Duration.ofMinutes(1);
    private static final DeliveryResult TOO_MANY = DeliveryResult.refused(
            Failure.full(ShardTable.MAX_WAITING + " messages wait already for a node of the cluster to serve them."));
    private static final DeliveryResult ENDED = DeliveryResult.processEnded(Failure.ended(null));

    final ShardTable table;
    final int number;
    volatile long token = KeyPlacement.NOT_HERE;

    private final KeyRouter router;
    private final NodeRuntime runtime;
    private volatile @Nullable Route route;
    private final AtomicInteger inFlight = new AtomicInteger();

    // These fields change under this object's lock.
    private volatile @Nullable ShardHandoff handoff;
    private final Deque<Waiting> queue = new ArrayDeque<>(0);
    private @Nullable Cancellable sweep;
    private boolean ended;

    Shard(ShardTable table, int number) {
        this.table = table;
        this.number = number;
        this.router = table.router;
        this.runtime = router.owner.runtime;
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
        if (envelope.message() instanceof IncomingCall call) {
            AtomicBoolean open = new AtomicBoolean(true);
            table.relayedCalls.incrementAndGet();
            call.whenDone(() -> table.relayedCalls.addAndGet(open.getAndSet(false) ? -1 : 0));
        }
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
        if (handoff != null && token != KeyPlacement.NOT_HERE && HandoffAdmission.entersAtOnce(envelope)) {
            List<Waiting> earlier = takeIf(waiting -> Objects.equals(waiting.envelope.sender(), envelope.sender()));
            earlier.forEach(waiting -> deliverHere(waiting.lane, waiting.envelope, true, null));
            return deliverHere(lane, envelope, true, null);
        }
        if (table.waiting.get() >= ShardTable.MAX_WAITING && !forced) {
            return TOO_MANY;
        }
        queue.add(newWaiting(lane, envelope));
        if (current instanceof RemoteRoute remote && queue.size() == 1) {
            remote.onWaiting().run();
        }
        return DeliveryResult.ACCEPTED;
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
        takeHeld(wanted).forEach(waiting -> deliverHere(waiting.lane, waiting.envelope, true, null));
        inFlight.incrementAndGet();
        return Optional.of(inFlight::decrementAndGet);
    }

    @Override
    public void sendHeld(String node, Wanted wanted) {
        Route oldOwner = remoteRoute(node, () -> {});
        List<Runnable> deadLetters = new ArrayList<>();
        synchronized (this) {
            takeHeld(wanted).forEach(waiting -> forward(oldOwner, waiting, deadLetters));
        }
        deadLetters.forEach(Runnable::run);
    }

    private List<Waiting> takeHeld(Wanted wanted) {
        Set<Envelope> chosen =
                HandoffAdmission.select(queue.stream().map(Waiting::envelope).toList(), wanted);
        return chosen.isEmpty() ? List.of() : takeIf(held -> chosen.contains(held.envelope) && !held.isExpiredCall());
    }

    private Waiting newWaiting(Lane lane, Envelope envelope) {
        table.waiting.incrementAndGet();
        if (envelope.message() instanceof PendingCall call) {
            call.explainTimeoutWith(this::whyUnserved);
        }
        if (sweep == null) {
            scheduleSweep();
        }
        return new Waiting(lane, envelope, runtime.time.nanoTime());
    }

    private void scheduleSweep() {
        sweep = runtime.time.schedule(MAX_WAIT.toNanos() / 10, () -> runtime.execute(this::sweep));
    }

    private List<Waiting> takeIf(Predicate<Waiting> wanted) {
        List<Waiting> taken = new ArrayList<>();
        queue.removeIf(waiting -> wanted.test(waiting) && taken.add(waiting));
        table.waiting.addAndGet(-taken.size());
        for (Waiting waiting : taken) {
            if (waiting.envelope.message() instanceof PendingCall call) {
                call.explainTimeoutWith(call.isAwaited() ? null : this::whyUnserved);
            }
        }
        if (queue.isEmpty() && sweep != null) {
            sweep.cancel();
            sweep = null;
        }
        return taken;
    }

    private void sweep() {
        long now = runtime.time.nanoTime();
        List<Waiting> expired;
        synchronized (this) {
            expired = takeIf(waiting -> waiting.isExpiredCall() || now - waiting.since >= MAX_WAIT.toNanos());
            if (!queue.isEmpty()) {
                scheduleSweep();
            }
        }
        expired.forEach(this::expire);
    }

    private void expire(Waiting waiting) {
        if (waiting.isExpiredCall() && waiting.envelope.message() instanceof PendingCall call) {
            call.timeOut();
        }
        deadLetter(waiting.envelope, DeliveryResult.refused(whyUnserved(MAX_WAIT.toNanos())));
    }

    private void deadLetter(Envelope envelope, DeliveryResult refusal) {
        Undeliverable.deadLetter(runtime, envelope, table.name, refusal);
    }

    @Override
    public void serve(long fencingToken, BooleanSupplier claimHolds) {
        token = fencingToken;
        open(new LocalRoute(claimHolds));
        router.startIfSingleton();
    }

    @Override
    public void open() {
        if (route instanceof RemoteRoute remote && !remote.isOpen()) {
            open(new RemoteRoute(remote.owner(), remote.owner().session(), remote.onWaiting()));
        }
    }

    /** Passes the waiting messages along the route, and then has all later messages follow it. */
    private void open(Route current) {
        // Dead letters are made after the lock is released, because they run listeners.
        List<Runnable> deadLetters = new ArrayList<>();
        synchronized (this) {
            for (Waiting waiting : takeIf(any -> true)) {
                if (waiting.isExpiredCall()) {
                    deadLetters.add(() -> expire(waiting));
                } else {
                    forward(current, waiting, deadLetters);
                }
            }
            route = ended ? null : current; // (2)
        }
        deadLetters.forEach(Runnable::run);
    }

    private void forward(Route current, Waiting waiting, List<Runnable> deadLetters) {
        Envelope envelope = waiting.envelope;
        DeliveryResult result = current instanceof RemoteRoute remote
                ? targetOn(remote, envelope).offerAs(waiting.lane, envelope, originOf(envelope))
                : deliverHere(waiting.lane, envelope, true, null);
        if (!result.isAccepted()) {
            deadLetters.add(() -> deadLetter(envelope, result == DeliveryResult.CLOSED ? ENDED : result));
        }
    }

    @Override
    public synchronized void routeTo(String node, Runnable onWaiting) {
        route = ended ? null : remoteRoute(node, onWaiting);
    }

    private RemoteRoute remoteRoute(String node, Runnable onWaiting) {
        return new RemoteRoute(new RemoteRef(runtime, new Address.Name(node, table.name.name())), null, onWaiting);
    }

    @Override
    public synchronized void hold() {
        route = null;
    }

    @Override
    public boolean awaitsOpening() {
        if (table.waiting.get() == 0) {
            return false;
        }
        synchronized (this) {
            return route instanceof RemoteRoute && !queue.isEmpty();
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
    public CompletableFuture<?> handOff() {
        return beginHandoff().graceful();
    }

    @Override
    public CompletableFuture<?> kill() {
        return beginHandoff().forced("its node may no longer own it");
    }

    private synchronized ShardHandoff beginHandoff() {
        route = null;
        ShardHandoff current = requireNonNullElseGet(handoff, () -> new ShardHandoff(this));
        handoff = current;
        return current;
    }

    /** This takes the lock, so that a call that was admitted has reached its key's slot. */
    synchronized void forbidStarts() {
        token = KeyPlacement.NOT_HERE; // (3)
    }

    /** Forbids starts and returns true, unless the shard has a process or a call may still be admitted. */
    synchronized boolean forbidStartsIfEmpty() {
        boolean empty = isDrained() && router.processesOf(number).isEmpty();
        if (empty) {
            forbidStarts();
        }
        return empty;
    }

    /** Takes back the messages that the keys have left. They are older than all messages in the queue. */
    void endHandoff(Backlog left) {
        synchronized (this) {
            handoff = null;
            if (!ended) {
                List<Waiting> older = new ArrayList<>();
                left.drainTo((lane, envelope) -> older.add(newWaiting(lane, envelope.copy())));
                older.reversed().forEach(queue::addFirst);
            }
        }
        left.drainTo((lane, envelope) -> deadLetter(envelope, ENDED));
    }

    synchronized void end(BiConsumer<Lane, Envelope> sink) {
        ended = true;
        route = null;
        takeIf(any -> true).forEach(waiting -> sink.accept(waiting.lane, waiting.envelope));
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

    private record Waiting(Lane lane, Envelope envelope, long since) {
        boolean isExpiredCall() {
            return envelope.message() instanceof PendingCall call && !call.isWorthRunning();
        }
    }
}
