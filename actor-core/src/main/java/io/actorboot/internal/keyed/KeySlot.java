package io.actorboot.internal.keyed;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.ExitStatus;
import io.actorboot.internal.mailbox.Backlog;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.meta.MetaProcesses;
import io.actorboot.internal.process.ChildSlot;
import io.actorboot.internal.process.ChildSupervision;
import io.actorboot.internal.process.Dispatch;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.MessageDelivery;
import io.actorboot.internal.process.PendingCall;
import io.actorboot.internal.process.ProcessTimer;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.Spawning;
import io.actorboot.internal.process.SystemMessage;
import io.actorboot.internal.process.Turn;
import io.actorboot.internal.process.Undeliverable;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.topic.EventMessage;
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
public final class KeySlot extends ChildSlot {

    private static final ExitStatus IDLE = ExitStatus.of(ExitStatus.Kind.NORMAL, "idle", null);
    private static final ExitStatus DISPLACED = ExitStatus.of(ExitStatus.Kind.NORMAL, "least recently used", null);
    private static final DeliveryResult THREAD_RUNS = DeliveryResult.refused(Failure.missing(
            "its process was killed, and that callback's thread still runs. The key is served again when it returns."));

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

    private @Nullable KeyBackoff backoff;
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
    public String label() {
        return address.toString();
    }

    @Nullable
    LocalProcess holder() {
        return holder;
    }

    @Override
    public @Nullable String ownerName() {
        return address.owner() instanceof Address.Name name ? name.name() : null;
    }

    @Override
    public Address.Key address() {
        return address;
    }

    @Override
    public @Nullable String key() {
        return router.singletonKey == null ? address.key() : null;
    }

    public @Nullable KeyPlacement placement() {
        return router.placement();
    }

    @Override
    public long fencingToken() {
        return fencingToken;
    }

    /** Whether a process may start now. If so, the token is its own. */
    private boolean mayStart() {
        long token = router.tokenFor(address);
        if (token == KeyPlacement.NOT_HERE) {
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
    synchronized @Nullable LocalProcess holderAfterStart() {
        return holder;
    }

    /** Like {@link Ref#offer}. Null means that the seat is gone or has a new holder: look again. */
    @Nullable
    DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        LocalProcess process = holder; // (1)
        DeliveryResult result = process == null
                ? DeliveryResult.CLOSED
                : MessageDelivery.enqueue(process, lane, envelope, forced, runner);
        if (result == DeliveryResult.CLOSED) {
            result = buffer(lane, envelope, forced, runner);
        }
        if (result == DeliveryResult.ACCEPTED) {
            noteUse();
        }
        return result;
    }

    private synchronized @Nullable DeliveryResult buffer(
            Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        boolean isCall = envelope.message() instanceof PendingCall;
        if (gone || holder != null) {
            return null;
        }
        if (router.hasEnded()) {
            leaveIfUnused();
            return DeliveryResult.CLOSED;
        }
        if (threadRuns && isCall) {
            // Not refused as missing, or a reserved name would keep it. Not buried here, under the lock.
            router.runtime.execute(() -> Undeliverable.deadLetter(router.runtime, envelope, address, THREAD_RUNS));
            return DeliveryResult.ACCEPTED;
        }
        if (backlog == null && !threadRuns && timer == null && mayStart()) {
            start(process -> process.mailbox.force(lane, envelope), runner);
            return DeliveryResult.ACCEPTED;
        }
        Backlog kept = requireNonNullElseGet(backlog, Backlog::new);
        if (kept.offer(lane, envelope, forced ? 0 : router.options.mailboxCapacity()) == DeliveryResult.FULL) {
            return DeliveryResult.FULL;
        }
        setBacklog(kept);
        MessageDelivery.reportIfDeep(router.runtime, address, kept.size(lane));
        if (isCall && backoff != null && !backoff.end().started()) {
            cancelTimer(); // a caller learns at once whether the key can start now
        }
        proceed();
        return DeliveryResult.ACCEPTED;
    }

    private void start(Consumer<LocalProcess> giveMail, @Nullable Runner runner) {
        LocalProcess process = Spawning.createIn(this, router.owner, router.spec.factory(), router.options);
        if (backoff != null) {
            backoff.mark(process);
        }
        giveMail.accept(process);
        setBacklog(null);
        lastUsed = now();
        holder = process;
        if (router.singletonKey == null) {
            lookAgain(process, router.idleNanos);
        }
        router.runtime.scheduler.submit(process, runner);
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
        router.bufferedMessages.add((long) size - counted);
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
    public void handle(LocalProcess process, Turn turn, Envelope envelope) {
        boolean isUse = SystemMessage.reachesActor(process, envelope)
                && !(envelope.message() instanceof EventMessage)
                && !(envelope.message() instanceof ProcessTimer tick && tick.isPeriodic());
        Dispatch.handle(process, turn, envelope);
        if (isUse) {
            lastUsed = now();
            if (router.passivation != null) {
                router.passivation.trim();
            }
        }
    }

    @Override
    public void removeProcess(LocalProcess process, boolean abandoned, Consumer<Envelope> lost) {
        Supervision.PostMortem end = ChildSupervision.postMortem(process);
        if (abandoned) {
            // While it is still the holder: once it is not, the keyed actor may end and its successor start.
            AbandonedKeys.add(process, router.owner, address.key());
        }
        boolean givenUp;
        synchronized (this) {
            cancelTimer();
            threadRuns = abandoned;
            displacing = false;
            Backlog kept = process.mailbox.handOver(KeySlot::isForKey, lost); // (2)
            backoff = KeyBackoff.after(backoff, end, process.handled() > 0, now());
            givenUp = backoff != null && backoff.isStuckFor(router.idleNanos, now());
            boolean all = givenUp || router.hasEnded();
            if (all || threadRuns || !end.started()) {
                Lane.ALL.forEach(
                        lane -> kept.extract(lane, each -> all || each.message() instanceof PendingCall, lost));
            }
            setBacklog(kept.isEmpty() ? null : kept);
            holder = null;
            eager &= !end.status().isNormal();
            long delay = backoff == null || (backlog == null && !eager) ? 0 : backoff.delayNanos();
            if (delay > 0) {
                timer = router.runtime.time.schedule(delay, this::endBackoff);
            }
            proceed();
        }
        if (abandoned) {
            awaitThreadOf(process);
        }
        if (givenUp) {
            router.runtime.log.error(
                    "{} has handled nothing for its whole idle time, so its messages are given up", address);
        }
        noteUse();
    }

    private static boolean isForKey(Envelope envelope) {
        return envelope.addressedTo() instanceof Address.Key && SystemMessage.isDeadLetterIfLost(envelope);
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
        if (router.passivation != null) {
            router.passivation.update(this);
        }
    }

    private synchronized void lookAgain(LocalProcess process, long delayNanos) {
        if (holder == process) {
            timer = router.runtime.time.schedule(delayNanos, () -> lookIfIdle(process));
        }
    }

    private void lookIfIdle(LocalProcess process) {
        long left = idleTimeLeft();
        if (left > 0 || mustKeepRunning(process)) {
            lookAgain(process, left > 0 ? left : router.idleNanos);
        } else {
            process.stopWhenDone(Lane.LOG, IDLE, () -> isStillIdle(process));
        }
    }

    private long idleTimeLeft() {
        return router.idleNanos - (now() - lastUsed);
    }

    /** Asks the holder to make room, which it does when it has handled its mail. */
    synchronized void passivate() {
        LocalProcess process = holder;
        if (process != null && !displacing) {
            displacing = true;
            process.stopWhenDone(Lane.LOG, DISPLACED, () -> isStillDisplaced(process));
        }
    }

    // A stop request goes into the last queue, where it is behind all messages and takes no room in the main queue.
    // These
    // two methods run when the process reaches the request, and each arranges the next look if the process must stay.

    private boolean isStillIdle(LocalProcess process) {
        boolean idle = canStop(process) && idleTimeLeft() <= 0;
        if (!idle) {
            lookAgain(process, Math.max(idleTimeLeft(), router.idleNanos / 10));
        }
        return idle;
    }

    private boolean isStillDisplaced(LocalProcess process) {
        boolean free = canStop(process);
        synchronized (this) {
            displacing = false;
        }
        boolean displaced = free && !requireNonNull(router.passivation).contains(this);
        if (!displaced) {
            noteUse();
        }
        return displaced;
    }

    private static boolean canStop(LocalProcess process) {
        return process.mailbox.size() == 0 && !mustKeepRunning(process);
    }

    /** Whether the process is paused, has a meta-process, or waits for its own timer or to answer somebody. */
    static boolean mustKeepRunning(LocalProcess process) {
        return process.isPaused()
                || process.owesReplies()
                || process.awaitsTimer()
                || !MetaProcesses.of(process).isEmpty();
    }

    private void cancelTimer() {
        if (timer != null) {
            timer.cancel();
            timer = null;
        }
    }

    private long now() {
        return router.runtime.time.nanoTime();
    }
}
