package io.actorboot.internal.sharding;

import static io.actorboot.internal.sharding.HandoffAdmission.originOf;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.internal.keyed.KeyPlacement;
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
import io.actorboot.internal.remote.OutboundDispatcher;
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
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Collectors;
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
final class Shard {

    private static final Duration LONGEST_WAIT = Duration.ofMinutes(1);
    private static final DeliveryResult TOO_MANY = DeliveryResult.refused(
            Failure.full(ShardTable.MAX_WAITING + " messages wait already for a node of the cluster to serve them."));
    private static final DeliveryResult ENDED = DeliveryResult.processEnded(Failure.ended(null));

    final ShardTable table;
    final int number;
    volatile @Nullable Route route;
    volatile long token = KeyPlacement.NOT_HERE;

    private final AtomicInteger passing = new AtomicInteger();

    // Changed under this object's lock.
    private volatile @Nullable ShardHandoff handoff;
    private final Deque<Waiting> queue = new ArrayDeque<>(0);
    private @Nullable Cancellable sweep;
    private boolean ended;

    Shard(ShardTable table, int number) {
        this.table = table;
        this.number = number;
    }

    private NodeRuntime runtime() {
        return table.router.owner.runtime;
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
        return there.refOf(table.router.singletonKey == null ? requireNonNull(envelope.addressedTo()) : table.name);
    }

    private DeliveryResult deliverHere(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        Address.Key only = table.router.singletonKey;
        Object held = requireNonNull(envelope.message());
        Receipt receipt = TrackedMessage.acceptanceReceiptOf(held);
        if (only == null && receipt == null) {
            return table.router.routeHere(lane, envelope, forced, runner);
        }
        Object message = receipt == null ? held : requireNonNull(SystemMessage.payloadOf(held));
        Envelope own = Envelope.of(
                message, envelope.sender(), only == null ? envelope.addressedTo() : only, envelope.context());
        DeliveryResult result = table.router.routeHere(lane, own, forced, runner);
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
            there.whenMailWaits().run();
        }
        return DeliveryResult.ACCEPTED;
    }

    boolean isBeingHandedOff() {
        return handoff != null;
    }

    boolean isStuck() {
        ShardHandoff present = handoff;
        return present != null && present.isStuck();
    }

    /** See {@link Shards#admit}. */
    synchronized Optional<Runnable> admit(Wanted wanted) {
        if (handoff == null || token == KeyPlacement.NOT_HERE) {
            return Optional.empty();
        }
        takeHeld(wanted).forEach(mail -> deliverHere(mail.lane, mail.envelope, true, null));
        passing.incrementAndGet();
        return Optional.of(passing::decrementAndGet);
    }

    void sendHeld(RemoteRoute evicting, Wanted wanted) {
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
        return new Waiting(lane, envelope, runtime().time.nanoTime());
    }

    private void scheduleSweep() {
        sweep = runtime()
                .time
                .schedule(LONGEST_WAIT.toNanos() / 10, () -> runtime().execute(this::sweep));
    }

    private List<Waiting> takeIf(Predicate<Waiting> wanted) {
        Map<Boolean, List<Waiting>> parts = queue.stream().collect(Collectors.partitioningBy(wanted));
        List<Waiting> taken = requireNonNull(parts.get(true));
        queue.clear();
        queue.addAll(requireNonNull(parts.get(false)));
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
        long now = runtime().time.nanoTime();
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
        Undeliverable.deadLetter(runtime(), envelope, table.name, refusal);
    }

    /** Passes on what waits, and all later mail. */
    void open(Route way) {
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
                ? OutboundDispatcher.offer(targetOn(there, envelope), mail.lane, envelope, originOf(envelope))
                : deliverHere(mail.lane, envelope, true, null);
        if (!result.isAccepted()) {
            burials.add(() -> deadLetter(envelope, result == DeliveryResult.CLOSED ? ENDED : result));
        }
    }

    synchronized void hold(@Nullable RemoteRoute closed) {
        route = ended ? null : closed;
    }

    synchronized boolean awaitsOpening() {
        return route instanceof RemoteRoute && !queue.isEmpty();
    }

    /** Why mail that has waited for so long fails. */
    Failure whyUnserved(long nanos) {
        String cause = route instanceof RemoteRoute there
                ? whyUnreached(there.keyedActor())
                : "It is moving, or its owner or this node has lost the coordinator or the vote.";
        return Failure.of(
                CallFailure.TIMEOUT,
                "no node of the cluster has served it within " + Formatting.of(Duration.ofNanos(nanos))
                        + ", and it has not run. " + cause);
    }

    private static String whyUnreached(RemoteRef owner) {
        String node = owner.address.node();
        return "Its owner " + node + " cannot be reached"
                + SessionTable.of(owner.runtime)
                        .lastFailure(node)
                        .map(reason -> " (" + reason + ")")
                        .orElse("")
                + ". If it has crashed, another node takes over when its lease ends.";
    }

    boolean hasNoSenderPassing() {
        return passing.get() == 0; // (1)
    }

    synchronized ShardHandoff beginHandoff() {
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
    synchronized boolean forbidStartsIfEmpty(BooleanSupplier isEmpty) {
        boolean empty = hasNoSenderPassing() && isEmpty.getAsBoolean();
        if (empty) {
            forbidStarts();
        }
        return empty;
    }

    /** Takes back what the seats have left, which is older than all that waits here. */
    void endHandoff(Backlog left) {
        List<Envelope> lost = new ArrayList<>();
        synchronized (this) {
            handoff = null;
            List<Waiting> older = new ArrayList<>();
            left.drainTo((lane, envelope) -> {
                if (ended) {
                    lost.add(envelope);
                } else {
                    older.add(enter(lane, envelope.copy()));
                }
            });
            older.reversed().forEach(queue::addFirst);
        }
        lost.forEach(envelope -> deadLetter(envelope, ENDED));
    }

    synchronized void end(BiConsumer<Lane, Envelope> sink) {
        ended = true;
        route = null;
        takeIf(any -> true).forEach(mail -> sink.accept(mail.lane, mail.envelope));
    }

    /** Where mail goes. */
    sealed interface Route {
        boolean isOpen();
    }

    /** The clock is read for each message, so that a node that was frozen serves nothing before it has noticed. */
    record LocalRoute(BooleanSupplier claimHolds) implements Route {
        @Override
        public boolean isOpen() {
            return claimHolds.getAsBoolean();
        }
    }

    /** It is open only on a connection over which the other node has said that it serves the shard. */
    record RemoteRoute(RemoteRef keyedActor, @Nullable Session confirmedOn, Runnable whenMailWaits) implements Route {
        @Override
        public boolean isOpen() {
            return confirmedOn != null && !confirmedOn.isLost();
        }

        RemoteRef refOf(Address via) {
            return via instanceof Address.Key key
                    ? keyedActor.onSameNode(new Address.Key(keyedActor.address(), key.key()))
                    : keyedActor;
        }
    }

    private record Waiting(Lane lane, Envelope envelope, long since) {
        boolean isGivenUp() {
            return envelope.message() instanceof PendingCall call && !call.isWorthRunning();
        }
    }
}
