package io.actorboot.internal.keyed;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.ExitStatus;
import io.actorboot.internal.keyed.StartAdmission.Urgency;
import io.actorboot.internal.mailbox.Backlog;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.ChildSlot;
import io.actorboot.internal.process.ChildSupervision;
import io.actorboot.internal.process.Dispatch;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.MessageDelivery;
import io.actorboot.internal.process.PendingCall;
import io.actorboot.internal.process.ProcessTimer;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.Router;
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
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The state of one key: its current process, and the messages that wait for its next process.
 *
 * <p>A key's process starts with the first message, and stops when it is idle, is passivated to make room, or fails.
 * The slot outlasts a process for as long as messages wait. While there is a process, which is called the holder, a
 * sender appends to its mailbox and takes no lock here. Otherwise the sender takes the lock, and either starts a
 * process or adds its message to the backlog. When the holder ends, the unhandled messages in its mailbox become the
 * backlog, and the next process handles the backlog first.
 *
 * <p>A start may have to wait: for the back-off after repeated failures, for the thread of a killed process that still
 * runs, for a paused keyed actor, or for this node to own the key's shard. Whatever ends such a wait calls
 * {@link #startOrRemove}. This object's lock guards every field that is not volatile.
 *
 * <ol>
 *   <li>Senders read the holder without the lock. If there is no holder, or its mailbox is closed, they take the lock.
 *   <li>A holder's mailbox is closed, and its messages are handed on, under the lock. So a sender that found the
 *       mailbox closed queues behind its own earlier messages.
 *   <li>A process starts only when there is no holder, and no abandoned thread of an earlier process.
 *   <li>A slot with no holder, no messages and no abandoned thread is removed from the router's table, and is never
 *       used again.
 * </ol>
 */
public final class KeySlot extends ChildSlot implements Runnable {

    private static final DeliveryResult THREAD_RUNS = DeliveryResult.refused(Failure.missing(
            "its process was killed, and that callback's thread still runs. The key is served again when it returns."));

    final String key;

    final KeyRouter router;
    private volatile @Nullable LocalProcess holder;
    private volatile long lastUsed;

    /** The messages that wait for the next process. It is null in place of empty. */
    private @Nullable Backlog backlog;

    /** The backlog's size, as it is included in the router's total. */
    private int countedSize;

    /** If there is a holder, this is the next idle check. Otherwise it is the end of the back-off. */
    private @Nullable Cancellable timer;

    private @Nullable KeyBackoff backoff;

    /** The holder's place in the admission of starts, until its start has ended. */
    private volatile StartAdmission.@Nullable Ticket ticket;

    private boolean hasAbandonedThread;
    private boolean passivating;
    private boolean removed;

    /** Whether a singleton is to start even if no message waits. */
    private boolean eager;

    /** The token that the shard had when the holder started. */
    private volatile long fencingToken;

    KeySlot(KeyRouter router, String key) {
        this.router = router;
        this.key = key;
    }

    @Override
    public Router router() {
        return router;
    }

    @Override
    public String label() {
        return address().toString();
    }

    @Nullable
    LocalProcess holder() {
        return holder;
    }

    @Override
    public @Nullable String ownerName() {
        return address().owner() instanceof Address.Name name ? name.name() : null;
    }

    @Override
    public Address.Key address() {
        return router.addressOf(key);
    }

    @Override
    public @Nullable String key() {
        return router.singletonKey == null ? key : null;
    }

    public @Nullable KeyPlacement placement() {
        return router.placement();
    }

    @Override
    public long fencingToken() {
        return fencingToken;
    }

    /** Returns whether a slot with no holder may start a process now. If it may, this records the fencing token. */
    private boolean mayStart() {
        long token = hasAbandonedThread || timer != null ? KeyPlacement.NOT_HERE : router.tokenFor(address());
        if (token == KeyPlacement.NOT_HERE) {
            return false;
        }
        fencingToken = token;
        return true;
    }

    /** Starts a singleton, now and after each failure. Returns false if the slot has been removed. */
    synchronized boolean startEagerly() {
        eager = !removed;
        startOrRemove();
        return eager;
    }

    /** Returns the holder. If a start is under way, this waits until that start has created its process. */
    synchronized @Nullable LocalProcess holderAfterStart() {
        return holder;
    }

    /** Like {@link Ref#offer}. Returns null if the slot was removed or has a new holder. The caller then retries. */
    @Nullable
    DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        LocalProcess process = holder; // (1)
        reportCallToAdmission(envelope);
        DeliveryResult result = process == null
                ? DeliveryResult.CLOSED
                : MessageDelivery.enqueue(process, lane, envelope, forced, runner);
        if (result == DeliveryResult.CLOSED) {
            result = buffer(lane, envelope, forced, runner);
            if (result == DeliveryResult.ACCEPTED) {
                recordUse();
            }
        } else if (result == DeliveryResult.ACCEPTED && router.passivation != null) {
            router.passivation.updateSoon(this);
        }
        return result;
    }

    private synchronized @Nullable DeliveryResult buffer(
            Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        boolean isCall = envelope.message() instanceof PendingCall;
        if (removed || holder != null) {
            return null;
        }
        if (router.hasEnded()) {
            removeIfUnused();
            return DeliveryResult.CLOSED;
        }
        if (hasAbandonedThread && isCall) {
            // If this returned CLOSED, a reserved name would keep the call. The dead letter is made outside the lock.
            router.runtime.execute(() -> Undeliverable.deadLetter(router.runtime, envelope, address(), THREAD_RUNS));
            return DeliveryResult.ACCEPTED;
        }
        if (backlog == null && mayStart()) {
            DeliveryResult admitted = forced ? DeliveryResult.ACCEPTED : router.admitNewKey();
            if (!admitted.isAccepted()) {
                removeIfUnused();
                return admitted;
            }
            start(process -> process.mailbox.force(lane, envelope), envelope, runner);
            return DeliveryResult.ACCEPTED;
        }
        Backlog buffered = requireNonNullElseGet(backlog, Backlog::new);
        if (buffered.offer(lane, envelope, forced ? 0 : router.options.mailboxCapacity()) == DeliveryResult.FULL) {
            return DeliveryResult.FULL;
        }
        setBacklog(buffered);
        MessageDelivery.reportIfDeep(router.runtime, address(), buffered.size(lane));
        if (isCall && backoff != null && !backoff.end().started()) {
            // A caller learns at once whether the key can start now.
            cancelTimer();
        }
        startOrRemove();
        reportCallToAdmission(envelope);
        return DeliveryResult.ACCEPTED;
    }

    private void reportCallToAdmission(Envelope envelope) {
        StartAdmission.Ticket starting = ticket;
        if (starting != null && envelope.message() instanceof PendingCall call) {
            starting.calledBy(call, Urgency.of(envelope));
        }
    }

    /** {@code only} is the message that the process starts for, or null if it starts for the backlog. */
    private void start(Consumer<LocalProcess> fillMailbox, @Nullable Envelope only, @Nullable Runner runner) {
        LocalProcess process = Spawning.createIn(this, router.owner, router.spec.factory(), router.options);
        try {
            prepare(process, only);
            fillMailbox.accept(process);
        } catch (OutOfMemoryError e) {
            cancelTimer();
            endTicket();
            router.runtime.processes.remove(process);
            throw e;
        }
        setBacklog(null);
        lastUsed = now();
        holder = process;
        // Nothing that can fail comes between these two steps, or the key would have a process that never runs.
        router.runtime.scheduler.submit(process, runner);
    }

    private void prepare(LocalProcess process, @Nullable Envelope only) {
        if (backoff != null) {
            backoff.markAsRestart(process);
        }
        // The backlog of a process that had started may hold calls. It can be long, so it is not searched for them.
        boolean isRetry = backoff != null && !backoff.end().started();
        Urgency ofBacklog = backlog == null || isRetry ? Urgency.MESSAGE : Urgency.CALL_OF_PROCESS;
        Urgency urgency = only == null ? ofBacklog : Urgency.of(only);
        PendingCall call = only != null && only.message() instanceof PendingCall pending ? pending : null;
        ticket = (isRetry ? router.retries : router.starts).newTicket(process, urgency, call);
        if (router.singletonKey == null) {
            timer = router.runtime.time.schedule(router.idleNanos, this);
        }
    }

    void startIfWanted() {
        synchronized (this) {
            startOrRemove();
        }
        recordUse();
    }

    private void startOrRemove() {
        Backlog buffered = backlog;
        if ((buffered != null || eager) && holder == null && mayStart()) { // (3)
            start(process -> process.mailbox.inherit(requireNonNullElseGet(buffered, Backlog::new)), null, null);
        }
        removeIfUnused();
    }

    private void setBacklog(@Nullable Backlog buffered) {
        int size = buffered == null ? 0 : buffered.size();
        if (size != countedSize) {
            router.bufferedMessages.add((long) size - countedSize);
            countedSize = size;
        }
        backlog = buffered;
    }

    private void removeIfUnused() {
        if (!removed && holder == null && backlog == null && !hasAbandonedThread && !eager) { // (4)
            removed = true;
            cancelTimer();
            router.remove(this);
        }
    }

    @Override
    public boolean admitsStart(LocalProcess process) {
        return requireNonNull(ticket).tryBegin();
    }

    @Override
    public synchronized void onKilled(LocalProcess process) {
        StartAdmission.Ticket waiting = ticket;
        if (holder == process && waiting != null) {
            waiting.cancel(process.exitStatus());
        }
    }

    /**
     * Ends the key's process if it is still waiting for admission, and no process is calling it. The key's messages
     * then wait in this slot, and only a further message starts another process.
     *
     * @param shutdown a status of the kind {@code SHUTDOWN}
     */
    public synchronized void cancelStart(ExitStatus shutdown) {
        StartAdmission.Ticket waiting = ticket;
        if (waiting != null && !waiting.isCalledByProcess()) {
            waiting.cancel(shutdown);
        }
    }

    @Override
    public void onAvailable(LocalProcess process) {
        if (ticket != null && process.phase() == LocalProcess.Phase.ALIVE) {
            endTicketOf(process);
        }
    }

    private synchronized void endTicketOf(LocalProcess process) {
        if (holder == process) {
            endTicket();
        }
    }

    private void endTicket() {
        StartAdmission.Ticket own = ticket;
        if (own != null) {
            ticket = null;
            own.end();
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
        Supervision.ExitReport end = ChildSupervision.exitReport(process);
        if (abandoned) {
            // This must happen while the process is still the holder. After that, the keyed actor may end and its
            // successor may start.
            AbandonedKeys.add(process, router.owner, key);
        }
        boolean givenUp = false;
        synchronized (this) {
            if (holder == process) {
                hasAbandonedThread = abandoned;
                givenUp = removeHolder(process, end, lost);
            } else { // memory ran out in an earlier attempt
                startOrRemove();
            }
        }
        if (abandoned) {
            awaitThreadOf(process);
        }
        if (givenUp && process.mayLogFailure("had its messages given up", null)) {
            router.runtime.log.error(
                    "{} has handled nothing for its whole idle time, so its messages are given up", address());
        }
        recordUse();
    }

    /** Returns whether the key's messages have been given up. */
    private boolean removeHolder(LocalProcess process, Supervision.ExitReport end, Consumer<Envelope> lost) {
        StartAdmission.Ticket unfinished = ticket;
        boolean hasRun = unfinished == null || unfinished.hasBegunToRun();

        KeyBackoff next = hasRun ? KeyBackoff.after(backoff, end, process.handled() > 0, now()) : backoff;
        // A process that its keyed actor has stopped may have had no chance to handle a message.
        boolean givenUp = next != null && !router.owner.isEnding() && next.isStuckFor(router.idleNanos, now());
        boolean dropsAll = givenUp || router.hasEnded();
        boolean dropsCalls = dropsAll || hasAbandonedThread || (hasRun && !end.started());
        Predicate<Envelope> dropped = each -> dropsAll || each.message() instanceof PendingCall;

        // The hand-over cannot be repeated, so nothing needs memory from there until the slot has no holder.
        Backlog buffered = process.mailbox.handOver(KeySlot::isForKey, lost); // (2)
        for (int lane = 0; dropsCalls && lane < Lane.ALL.size(); lane++) {
            buffered.extract(Lane.ALL.get(lane), dropped, lost);
        }
        // A caller reports to the ticket and then enqueues, so after the hand-over every accepted call is known.
        boolean cancelled = !hasRun
                && end.status().kind() == ExitStatus.Kind.SHUTDOWN
                && !requireNonNull(unfinished).isCalledByProcess();
        cancelTimer();
        endTicket();
        passivating = false;
        backoff = next;
        eager &= !end.status().isNormal();
        setBacklog(buffered.isEmpty() ? null : buffered);
        holder = null;

        long delay = next == null || (backlog == null && !eager) ? 0 : next.delayNanos();
        if (delay > 0) {
            timer = router.runtime.time.schedule(delay, this::endBackoff);
        }
        if (cancelled) {
            removeIfUnused();
        } else {
            startOrRemove();
        }
        return givenUp;
    }

    /** Returns whether the message can go to the key's next process. */
    public static boolean isForKey(Envelope envelope) {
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

    /** Starts no process until the callback of the abandoned process has returned. */
    void awaitThreadOf(LocalProcess abandoned) {
        synchronized (this) {
            hasAbandonedThread = true;
        }
        var unused = abandoned.whenThreadReturns().thenRun(() -> {
            synchronized (this) {
                hasAbandonedThread = false;
            }
            startIfWanted();
        });
    }

    /** Gives back the waiting messages, because the router has ended or the shard has left this node. */
    synchronized void end(BiConsumer<Lane, Envelope> sink) {
        eager = false;
        if (backlog != null) {
            backlog.drainTo(sink);
            setBacklog(null);
        }
        removeIfUnused();
    }

    void recordUse() {
        if (router.passivation != null) {
            router.passivation.update(this);
        }
    }

    /** Checks whether the holder is idle. The slot is itself the timer's task, which saves an object for each key. */
    @Override
    public void run() {
        LocalProcess process = holderAfterStart();
        if (process != null) {
            new IdleStop(this, process).check();
        }
    }

    synchronized void scheduleIdleCheck(LocalProcess process, long delayNanos) {
        if (holder == process) {
            Cancellable next = router.runtime.time.schedule(delayNanos, this);
            cancelTimer(); // the check that has just run may have been meant for an earlier holder
            timer = next;
        }
    }

    long idleTimeLeft() {
        return router.idleNanos - (now() - lastUsed);
    }

    /** Asks the holder to stop and so make room. The holder stops when it has handled its messages. */
    synchronized void passivate() {
        LocalProcess process = holder;
        if (process != null && !passivating) {
            passivating = true;
            new IdleStop(this, process).passivate();
        }
    }

    synchronized void endPassivation() {
        passivating = false;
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
