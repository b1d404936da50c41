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
 * The switch that one shard's mail passes: to this node's seats, to another node, or into a queue.
 *
 * <ol>
 *   <li>A sender counts itself as passing and then reads the route; holding clears the route and then reads the count.
 *       So once a held shard is still, no more mail gets by.
 *   <li>The queue is emptied and the route set under one lock, which a sender that found no route takes. So each
 *       sender's order holds.
 *   <li>A process starts only while there is a token. A seat reads it under its own lock.
 * </ol>
 */
final class Shard implements Shards.Control {

    private static final Duration LONGEST_WAIT = Duration.ofMinutes(1);
    private static final DeliveryResult TOO_MANY = DeliveryResult.refused(
            Failure.full(ShardTable.MAX_WAITING + " messages wait already for a node of the cluster to serve them."));
    private static final DeliveryResult ENDED = DeliveryResult.processEnded(Failure.ended(null));

    final ShardTable table;
    final int number;

    volatile long token = KeyPlacement.NOT_HERE;

    private final KeyRouter router;
    private final NodeRuntime runtime;
    private volatile @Nullable Route route;
    private final AtomicInteger passing = new AtomicInteger();

    // Changed under this object's lock.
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
            Route way = route;
            if (way != null && way.isOpen()) {
                passing.incrementAndGet();
                try {
                    if (route == way) { // (1)
                        return way instanceof RemoteRoute there
                                ? targetOn(there, envelope).admit(lane, envelope, originOf(envelope), null)
                                : deliverHere(lane, envelope, forced, runner);
                    }
                } finally {
                    passing.decrementAndGet();
                }
            }
            DeliveryResult result = buffer(lane, envelope, forced);

            if (result != null) {
                return result;
            }
        }
    }

    private RemoteRef targetOn(RemoteRoute there, Envelope envelope) {
        if (envelope.message() instanceof IncomingCall call) {
            AtomicBoolean open = new AtomicBoolean(true);
            table.relayedCalls.incrementAndGet();
            call.whenDone(() -> table.relayedCalls.addAndGet(open.getAndSet(false) ? -1 : 0));
        }
        return refOn(there, requireNonNull(envelope.addressedTo()));
    }

    /** Like {@link KeyPlacement#locate}. */
    @Nullable
    Ref locate(Address address) {
        return route instanceof RemoteRoute there ? refOn(there, address) : null;
    }

    private RemoteRef refOn(RemoteRoute there, Address address) {
        return router.singletonKey == null ? there.owner().keyOnSession(((Address.Key) address).key()) : there.owner();
    }

    private DeliveryResult deliverHere(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        Address.Key only = router.singletonKey;
        Object held = requireNonNull(envelope.message());
        Receipt receipt = TrackedMessage.acceptanceReceiptOf(held);
        if (only == null && receipt == null) {
            return router.routeHere(lane, envelope, forced, runner);
        }
        Object message = receipt == null ? held : requireNonNull(SystemMessage.payloadOf(held));
        Address key = only == null ? envelope.addressedTo() : only;
        Envelope own = Envelope.of(message, envelope.sender(), key, envelope.context());
        DeliveryResult result = router.routeHere(lane, own, forced, runner);
        if (receipt != null && result.isAccepted()) {
            receipt.report(result);
        }
        return result;
    }

    /** Null means that there is a route now. */
    private synchronized @Nullable DeliveryResult buffer(Lane lane, Envelope envelope, boolean forced) {
        Route way = route;
        if (ended || (way != null && way.isOpen())) { // (2)
            return ended ? DeliveryResult.CLOSED : null;
        }
        if (handoff != null && token != KeyPlacement.NOT_HERE && HandoffAdmission.entersAtOnce(envelope)) {
            List<Waiting> earlier = takeIf(mail -> Objects.equals(mail.envelope.sender(), envelope.sender()));
            earlier.forEach(mail -> deliverHere(mail.lane, mail.envelope, true, null));
            return deliverHere(lane, envelope, true, null);
        }
        if (table.waiting.get() >= ShardTable.MAX_WAITING && !forced) {
            return TOO_MANY;
        }
        queue.add(enter(lane, envelope));
        if (way instanceof RemoteRoute there && queue.size() == 1) {
            there.onWaiting().run();
        }
        return DeliveryResult.ACCEPTED;
    }

    boolean isBeingHandedOff() {
        return handoff != null;
    }

    @Override
    public boolean isStuck() {
        ShardHandoff present = handoff;
        return present != null && present.isStuck();
    }

    @Override
    public synchronized Optional<Runnable> admit(Wanted wanted) {
        if (handoff == null || token == KeyPlacement.NOT_HERE) {
            return Optional.empty();
        }
        takeHeld(wanted).forEach(mail -> deliverHere(mail.lane, mail.envelope, true, null));
        passing.incrementAndGet();
        return Optional.of(passing::decrementAndGet);
    }

    @Override
    public void sendHeld(String node, Wanted wanted) {
        Route evicting = routeTo(node, () -> {});
        List<Runnable> burials = new ArrayList<>();
        synchronized (this) {
            takeHeld(wanted).forEach(mail -> passOn(evicting, mail, burials));
        }
        burials.forEach(Runnable::run);
    }

    private List<Waiting> takeHeld(Wanted wanted) {
        Set<Envelope> chosen =
                HandoffAdmission.among(queue.stream().map(Waiting::envelope).toList(), wanted);
        return chosen.isEmpty() ? List.of() : takeIf(mail -> chosen.contains(mail.envelope) && !mail.isGivenUp());
    }

    private Waiting enter(Lane lane, Envelope envelope) {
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
        sweep = runtime.time.schedule(LONGEST_WAIT.toNanos() / 10, () -> runtime.execute(this::sweep));
    }

    private List<Waiting> takeIf(Predicate<Waiting> wanted) {
        List<Waiting> taken = new ArrayList<>();
        queue.removeIf(mail -> wanted.test(mail) && taken.add(mail));
        table.waiting.addAndGet(-taken.size());
        for (Waiting mail : taken) {
            if (mail.envelope.message() instanceof PendingCall call) {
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
            expired = takeIf(mail -> mail.isGivenUp() || now - mail.since >= LONGEST_WAIT.toNanos());
            if (!queue.isEmpty()) {
                scheduleSweep();
            }
        }
        expired.forEach(this::expire);
    }

    private void expire(Waiting mail) {
        if (mail.isGivenUp() && mail.envelope.message() instanceof PendingCall call) {
            call.timeOut();
        }
        deadLetter(mail.envelope, DeliveryResult.refused(whyUnserved(LONGEST_WAIT.toNanos())));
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
        if (route instanceof RemoteRoute there && !there.isOpen()) {
            open(new RemoteRoute(there.owner(), there.owner().session(), there.onWaiting()));
        }
    }

    /** Passes on what waits, and all later mail. */
    private void open(Route way) {
        List<Runnable> burials = new ArrayList<>(); // not under the lock: they run listeners
        synchronized (this) {
            for (Waiting mail : takeIf(any -> true)) {
                if (mail.isGivenUp()) {
                    burials.add(() -> expire(mail));
                } else {
                    passOn(way, mail, burials);
                }
            }
            route = ended ? null : way; // (2)
        }
        burials.forEach(Runnable::run);
    }

    private void passOn(Route way, Waiting mail, List<Runnable> burials) {
        Envelope envelope = mail.envelope;
        DeliveryResult result = way instanceof RemoteRoute there
                ? targetOn(there, envelope).offerAs(mail.lane, envelope, originOf(envelope))
                : deliverHere(mail.lane, envelope, true, null);
        if (!result.isAccepted()) {
            burials.add(() -> deadLetter(envelope, result == DeliveryResult.CLOSED ? ENDED : result));
        }
    }

    @Override
    public synchronized void pointAt(String node, Runnable whenMailWaits) {
        route = ended ? null : routeTo(node, whenMailWaits);
    }

    private RemoteRoute routeTo(String node, Runnable whenMailWaits) {
        return new RemoteRoute(new RemoteRef(runtime, new Address.Name(node, table.name.name())), null, whenMailWaits);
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

    /** Why mail that has waited for so long fails. */
    private Failure whyUnserved(long nanos) {
        String cause = route instanceof RemoteRoute there
                ? whyUnreached(there.owner().address.node())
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
    public boolean isStill() {
        return passing.get() == 0; // (1)
    }

    @Override
    public CompletableFuture<?> evict() {
        return beginHandoff().graceful();
    }

    @Override
    public CompletableFuture<?> kill() {
        return beginHandoff().forced("its node may no longer own it");
    }

    private synchronized ShardHandoff beginHandoff() {
        route = null;
        ShardHandoff present = requireNonNullElseGet(handoff, () -> new ShardHandoff(this));
        handoff = present;
        return present;
    }

    /** Under the lock, so that a call that was let through has reached its seat. */
    synchronized void forbidStarts() {
        token = KeyPlacement.NOT_HERE; // (3)
    }

    /** The same, unless a call has been or may yet be let in. */
    synchronized boolean forbidStartsIfEmpty() {
        boolean empty = isStill() && router.processesOf(number).isEmpty();
        if (empty) {
            forbidStarts();
        }
        return empty;
    }

    /** Takes back what the seats have left, which is older than all that waits here. */
    void endHandoff(Backlog left) {
        synchronized (this) {
            handoff = null;
            if (!ended) {
                List<Waiting> older = new ArrayList<>();
                left.drainTo((lane, envelope) -> older.add(enter(lane, envelope.copy())));
                older.reversed().forEach(queue::addFirst);
            }
        }
        left.drainTo((lane, envelope) -> deadLetter(envelope, ENDED));
    }

    synchronized void end(BiConsumer<Lane, Envelope> sink) {
        ended = true;
        route = null;
        takeIf(any -> true).forEach(mail -> sink.accept(mail.lane, mail.envelope));
    }

    /** Where mail goes. */
    private sealed interface Route {
        boolean isOpen();
    }

    /** The clock is read for each message, so that a node that was frozen serves nothing before it has noticed. */
    private record LocalRoute(BooleanSupplier claimHolds) implements Route {
        @Override
        public boolean isOpen() {
            return claimHolds.getAsBoolean();
        }
    }

    /** It is open only on a connection over which the other node has said that it serves the shard. */
    private record RemoteRoute(RemoteRef owner, @Nullable Session confirmed, Runnable onWaiting) implements Route {
        @Override
        public boolean isOpen() {
            return confirmed != null && !confirmed.isLost();
        }
    }

    private record Waiting(Lane lane, Envelope envelope, long since) {
        boolean isGivenUp() {
            return envelope.message() instanceof PendingCall call && !call.isWorthRunning();
        }
    }
}
