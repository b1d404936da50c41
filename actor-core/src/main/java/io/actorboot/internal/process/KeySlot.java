package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import io.actorboot.internal.mailbox.Backlog;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.spi.Supervision;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One key, which one process after another stands for. This object's lock guards it.
 *
 * <ol>
 *   <li>Senders read the holder without the lock. If there is none, or its mailbox is closed, they take the lock.
 *   <li>A holder's mailbox is closed, and its mail handed on, under the lock. So a sender that found it closed queues
 *       behind its own earlier mail.
 *   <li>A process starts only when there is no holder, and no abandoned thread of an earlier one.
 *   <li>A seat with no holder, mail or abandoned thread is gone for good, and out of the router's table.
 * </ol>
 */
final class KeySlot extends ChildSlot {

    private static final ExitStatus IDLE = ExitStatus.of(ExitStatus.Kind.NORMAL, "idle", null);
    private static final ExitStatus DISPLACED = ExitStatus.of(ExitStatus.Kind.NORMAL, "least recently used", null);
    private static final Failure THREAD_RUNS = Failure.missing(
            "its process was killed, and that callback's thread still runs. The key is served again when it returns.");

    final Address.Key address;

    private final KeyRouter router;
    private volatile @Nullable LocalProcess holder;
    private volatile long lastUsed;

    /** Null or not empty. */
    private @Nullable Backlog backlog;

    /** The backlog's size, as the router has been told it. */
    private int counted;

    /** With a holder, the next look at whether it is idle. Without, the end of the back-off. */
    private @Nullable Cancellable timer;

    private @Nullable KeyBackoff trouble;
    private boolean threadRuns;
    private boolean displacing;
    private boolean gone;

    /** Whether a singleton is to start although no mail waits. */
    private boolean eager;

    /** That of the shard as the holder started. */
    private volatile long fencingToken;

    KeySlot(KeyRouter router, Address.Key address) {
        this.router = router;
        this.address = address;
    }

    @Override
    String label() {
        return address.toString();
    }

    @Nullable
    LocalProcess holder() {
        return holder;
    }

    boolean isSingleton() {
        return router.onlyKey != null;
    }

    @Nullable
    Shard shard() {
        ShardTable shards = router.shardsFor(address);
        return shards == null ? null : shards.of(address.key());
    }

    long fencingToken() {
        return fencingToken;
    }

    /** Whether a process may start now. If so, the token is its own. */
    private boolean mayStart() {
        long token = router.starts() ? router.tokenFor(address.key()) : Shard.NOT_HERE;
        if (token == Shard.NOT_HERE) {
            return false;
        }
        fencingToken = token;
        return true;
    }

    /** Starts a singleton, now and after each failure. Returns false if the seat is gone. */
    synchronized boolean startEagerly() {
        eager = !gone;
        proceed();
        return eager;
    }

    /** The holder, once a start that is under way has made it. */
    synchronized @Nullable LocalProcess settledHolder() {
        return holder;
    }

    /** Like {@link Ref#offer}. Null means that the seat is gone or has a new holder: look again. */
    @Nullable
    Delivery offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        LocalProcess process = holder; // (1)
        Delivery delivery = process == null
                ? Delivery.NO_SUCH_ACTOR
                : MessageDelivery.enqueue(process, lane, envelope, forced, runner);
        if (delivery == Delivery.NO_SUCH_ACTOR) {
            delivery = keep(lane, envelope, forced, runner);
        }
        if (delivery == Delivery.ACCEPTED) {
            noteUse();
        }
        return delivery;
    }

    private synchronized @Nullable Delivery keep(
            Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        boolean isCall = envelope.message() instanceof PendingCall;
        if (gone || holder != null) {
            return null;
        }
        if (router.hasEnded()) {
            leaveIfUnused();
            return Delivery.NO_SUCH_ACTOR;
        }
        if (threadRuns && isCall) {
            // Not refused as missing, or a reserved name would keep it. Not buried here, under the lock.
            runtime()
                    .execute(() -> Undeliverable.bury(
                            runtime(), envelope, address, DeadLetter.Reason.NO_SUCH_ACTOR, THREAD_RUNS));
            return Delivery.ACCEPTED;
        }
        if (backlog == null && !threadRuns && timer == null && mayStart()) {
            start(process -> process.mailbox.force(lane, envelope), runner);
            return Delivery.ACCEPTED;
        }
        Backlog kept = requireNonNullElseGet(backlog, Backlog::new);
        int capacity = router.options.mailboxCapacity();
        if (capacity > 0 && kept.size(lane) >= capacity && !forced) {
            return Delivery.MAILBOX_FULL;
        }
        kept.add(lane, envelope);
        setBacklog(kept);
        if (kept.size(lane) == MessageDelivery.DEEP + 1) {
            runtime()
                    .log
                    .warn("The mail that waits for {} to start has passed {} messages", address, MessageDelivery.DEEP);
        }
        if (isCall && trouble != null && trouble.failedToStart) {
            cancelTimer(); // a caller learns at once whether the key can start now
        }
        proceed();
        return Delivery.ACCEPTED;
    }

    private void start(Consumer<LocalProcess> giveMail, @Nullable Runner runner) {
        LocalProcess process = Spawning.createIn(this, router.owner, router.spec.factory(), router.options);
        if (trouble != null) {
            trouble.mark(process);
        }
        giveMail.accept(process);
        setBacklog(null);
        lastUsed = now();
        holder = process;
        if (!isSingleton()) {
            lookAgain(process, router.idleNanos);
        }
        runtime().scheduler.submit(process, runner);
    }

    void startIfWanted() {
        synchronized (this) {
            proceed();
        }
        noteUse();
    }

    private void proceed() {
        Backlog kept = backlog;
        if ((kept != null || eager) && holder == null && !threadRuns && timer == null && mayStart()) { // (3)
            start(process -> process.mailbox.inherit(requireNonNullElseGet(kept, Backlog::new)), null);
        }
        leaveIfUnused();
    }

    private void setBacklog(@Nullable Backlog kept) {
        int size = kept == null ? 0 : kept.size();
        router.keptMail.add((long) size - counted);
        counted = size;
        backlog = kept;
    }

    private void leaveIfUnused() {
        if (!gone && holder == null && backlog == null && !threadRuns && !eager) { // (4)
            gone = true;
            cancelTimer();
            router.remove(this);
        }
    }

    @Override
    void handle(LocalProcess process, Turn turn, Envelope envelope) {
        boolean isUse = SystemMessage.reachesActor(process, envelope)
                && !(envelope.message() instanceof EventMessage)
                && !(envelope.message() instanceof ProcessTimer tick && tick.isPeriodic());
        Dispatch.handle(process, turn, envelope);
        if (isUse) {
            lastUsed = now();
            if (router.recency != null) {
                router.recency.trim();
            }
        }
    }

    @Override
    void vacate(LocalProcess process, boolean abandoned, Consumer<Envelope> lost) {
        Supervision.PostMortem end = ChildSupervision.postMortem(process);
        if (abandoned) {
            // While it is still the holder: once it is not, the keyed actor may end and its successor start.
            runtime().abandonedKeys.add(process, router.owner, address.key());
        }
        boolean givenUp;
        synchronized (this) {
            cancelTimer();
            threadRuns = abandoned;
            displacing = false;
            Backlog kept = process.mailbox.handOver(
                    envelope -> envelope.via() instanceof Address.Key && SystemMessage.matters(envelope), lost); // (2)
            trouble = KeyBackoff.after(trouble, end, process.handled() > 0, now());
            givenUp = trouble != null && trouble.isStuckFor(router.idleNanos, now());
            boolean all = givenUp || router.hasEnded();
            if (all || threadRuns || !end.started()) {
                Lane.ALL.forEach(
                        lane -> kept.extract(lane, envelope -> all || envelope.message() instanceof PendingCall, lost));
            }
            setBacklog(kept.isEmpty() ? null : kept);
            holder = null;
            eager &= !end.status().isNormal();
            long delay = trouble == null || (backlog == null && !eager) ? 0 : trouble.delayNanos();
            if (delay > 0) {
                timer = runtime().time.schedule(delay, this::endBackoff);
            }
            proceed();
        }
        if (abandoned) {
            awaitThreadOf(process);
        }
        if (givenUp) {
            runtime().log.error("{} has handled nothing for its whole idle time, so its mail is given up", address);
        }
        noteUse();
    }

    private void endBackoff() {
        synchronized (this) {
            if (holder == null) {
                timer = null;
            }
        }
        startIfWanted();
    }

    /** Starts no process until the callback of one that was abandoned has returned. */
    void awaitThreadOf(LocalProcess abandoned) {
        synchronized (this) {
            threadRuns = true;
        }
        var unused = abandoned.whenThreadReturns().thenRun(() -> {
            synchronized (this) {
                threadRuns = false;
            }
            startIfWanted();
        });
    }

    /** Gives back the mail that waits, for a router that has ended or a shard that has left. */
    synchronized void end(BiConsumer<Lane, Envelope> sink) {
        eager = false;
        if (backlog != null) {
            backlog.drainTo(sink);
            setBacklog(null);
        }
        leaveIfUnused();
    }

    private void noteUse() {
        if (router.recency != null) {
            router.recency.update(this);
        }
    }

    private synchronized void lookAgain(LocalProcess process, long delayNanos) {
        if (holder == process) {
            timer = runtime().time.schedule(delayNanos, () -> lookIfIdle(process));
        }
    }

    private void lookIfIdle(LocalProcess process) {
        long left = idleTimeLeft();
        if (left > 0 || isHeldUp(process)) {
            lookAgain(process, left > 0 ? left : router.idleNanos);
        } else {
            retire(process, IDLE);
        }
    }

    private long idleTimeLeft() {
        return router.idleNanos - (now() - lastUsed);
    }

    /** Asks the holder to make room, which it does when it has handled its mail. */
    synchronized void displace() {
        LocalProcess process = holder;
        if (process != null && !displacing) {
            displacing = true;
            retire(process, DISPLACED);
        }
    }

    /** In the last queue: behind all mail, and taking no place of the main one's. */
    private void retire(LocalProcess process, ExitStatus status) {
        MessageDelivery.force(process, Lane.LOG, new Retire(status), null);
    }

    /** Whether the process is paused, has a meta-process, or waits for its own timer or to answer somebody. */
    static boolean isHeldUp(LocalProcess process) {
        LazyProcessState extras = process.extrasIfAny();
        if (extras == null) {
            return false;
        }
        synchronized (process) {
            return process.isPaused()
                    || process.owesReplies()
                    || !extras.metas.isEmpty()
                    || !extras.timers.values().stream().allMatch(ProcessTimer::isPeriodic);
        }
    }

    private void cancelTimer() {
        if (timer != null) {
            timer.cancel();
            timer = null;
        }
    }

    private long now() {
        return runtime().time.nanoTime();
    }

    private NodeRuntime runtime() {
        return router.owner.runtime;
    }

    /** The last word on a stop is the process's own, since only between its callbacks is it known to be idle. */
    private final class Retire extends SystemMessage {

        private final ExitStatus status;

        Retire(ExitStatus status) {
            this.status = status;
        }

        @Override
        void deliver(LocalProcess process, Envelope envelope) {
            boolean free = process.mailbox.size() == 0 && !isHeldUp(process);
            if (status.equals(DISPLACED)) {
                synchronized (KeySlot.this) {
                    displacing = false;
                }
                if (free && !requireNonNull(router.recency).contains(KeySlot.this)) {
                    process.end(status);
                } else {
                    noteUse();
                }
            } else if (free && idleTimeLeft() <= 0) {
                process.end(status);
            } else {
                lookAgain(process, Math.max(idleTimeLeft(), router.idleNanos / 10));
            }
        }
    }
}
