package io.actorboot.internal.naming;

import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.mailbox.Backlog;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.EnvelopeList;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.mailbox.Mailbox;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.watch.Watch;
import io.actorboot.internal.watch.Watchers;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One name or alias: the process that holds it, its watchers and, if it is reserved, the messages that wait for its
 * next holder.
 *
 * <p>An ordinary binding ends with its holder. A <em>reserved</em> binding lets a supervisor restart a process without
 * losing messages. When the holder ends, the messages in its mailbox that were sent to this name move to a backlog.
 * Senders add to the backlog while there is no holder, and the next holder inherits it. A reservation normally belongs
 * to a supervisor. While that supervisor is not running, the reservation is <em>unclaimed</em>, and hangs on a
 * <em>parent binding</em>, which is the name that the supervisor will take.
 *
 * <p>Sending to a name that has a holder takes no lock. Every change takes this object's lock, and returns a
 * {@link Cleanup} with the work that must be done outside the lock.
 *
 * <ol>
 *   <li>Senders read the holder without the lock. If there is no holder, or its mailbox is closed, they call
 *       {@link #buffer}.
 *   <li>A holder's mailbox is closed and emptied under the lock. So a sender that found the mailbox closed gets the
 *       lock only after its own earlier messages are in the backlog, and their order is kept.
 *   <li>A reserved binding either has a supervisor, and only that supervisor may give it a holder, or it is unclaimed,
 *       and waits for the next holder of its parent binding to start and claim it.
 *   <li>A binding that is gone stays gone, and is no longer in the table. The address may get a new binding.
 * </ol>
 *
 * @param <P> the type of a process
 */
public final class NameBinding<P> {

    private final NameTable<P> table;
    private final Address address;

    private volatile @Nullable P holder;
    private volatile boolean gone;
    private volatile @Nullable SpawnOptions reservedFor;
    private volatile @Nullable P supervisor;
    private volatile @Nullable NameBinding<P> parentBinding;
    private volatile @Nullable ExitStatus lastExit;
    private @Nullable Backlog backlog;
    private @Nullable Watchers watchers;
    private List<Watch> lifetimeWatches = List.of();
    private Set<NameBinding<P>> unclaimed = Set.of();

    NameBinding(NameTable<P> table, Address address) {
        this.table = table;
        this.address = address;
    }

    public Address address() {
        return address;
    }

    public @Nullable P holder() {
        return holder;
    }

    public boolean isGone() {
        return gone;
    }

    /**
     * Returns the options of the mailbox that the reservation stands in for, or null if the binding is not reserved.
     */
    public @Nullable SpawnOptions reservedFor() {
        return reservedFor;
    }

    /** Returns the binding whose next holder may claim this reservation, or null if it is not unclaimed. */
    public @Nullable NameBinding<P> parentBinding() {
        return parentBinding;
    }

    /** Returns how the last holder ended, if one has. */
    public @Nullable ExitStatus lastExit() {
        return lastExit;
    }

    /** Returns the process that must make progress before a message for this address is handled, if there is one. */
    public @Nullable P responsibleProcess() {
        P current = holder;
        P process = current != null ? current : supervisor;
        NameBinding<P> above = parentBinding;
        return process != null || above == null ? process : above.responsibleProcess();
    }

    /**
     * Reserves the binding for a supervisor, or as unclaimed if that is null. Returns false if the binding has a holder
     * or a supervisor.
     */
    public synchronized boolean reserve(@Nullable P newSupervisor, SpawnOptions options) {
        if (holder != null || supervisor != null) {
            return false;
        }
        reservedFor = options;
        supervisor = newSupervisor;
        parentBinding = null;
        return true;
    }

    /**
     * Makes a process the holder, and gives it the buffered messages. Returns false if the binding has a holder, or is
     * reserved by another supervisor (3).
     */
    public synchronized boolean setHolder(P process, Mailbox mailbox, @Nullable P spawner) {
        if (holder != null || (supervisor != null && supervisor != spawner)) {
            return false;
        }
        if (supervisor == null) {
            reservedFor = null;
            parentBinding = null;
        }
        if (backlog != null && !backlog.isEmpty()) {
            mailbox.inherit(backlog);
        }
        backlog = null;
        holder = process;
        return true;
    }

    /**
     * Buffers a message for the next holder. {@code CLOSED} means that the binding is gone or has a new holder, and the
     * sender must look again.
     */
    public synchronized DeliveryResult buffer(@Nullable P found, Lane lane, Envelope envelope, boolean forced) {
        SpawnOptions options = reservedFor;
        if (options == null || (holder != null && holder != found)) {
            return DeliveryResult.CLOSED;
        }
        backlog = requireNonNullElseGet(backlog, Backlog::new);
        return backlog.offer(lane, envelope, forced ? 0 : options.mailboxCapacity());
    }

    public synchronized int bufferedCount() {
        return backlog == null ? 0 : backlog.size();
    }

    /**
     * Removes a holder that has ended, and closes its mailbox (2). A reserved binding buffers the messages that were
     * sent to its address and pass the test, and all other messages are added to {@code lost}. A binding that is not
     * reserved is gone.
     */
    public synchronized Cleanup<P> removeHolder(
            Mailbox mailbox, ExitStatus status, Predicate<Envelope> worthKeeping, EnvelopeList lost) {
        lastExit = status;
        if (reservedFor == null) {
            mailbox.close((lane, envelope) -> lost.addLast(envelope));
            return end(List.of());
        }
        // It is made first, because the hand-over cannot be repeated if memory runs out.
        Cleanup<P> cleanup = new Cleanup<>(watchers, List.of(), List.of());
        backlog = mailbox.handOver(envelope -> isFor(envelope) && worthKeeping.test(envelope), lost::addLast);
        holder = null;
        watchers = null;
        return cleanup;
    }

    /** Returns whether the envelope was sent to this address, or to one of its keys. */
    public boolean isFor(Envelope envelope) {
        return address.equals(envelope.addressedTo() instanceof Address.Key key ? key.owner() : envelope.addressedTo());
    }

    /** Ends the binding, whether or not it has a holder. A holder keeps the messages in its mailbox. */
    public synchronized Cleanup<P> drop() {
        List<Envelope> lost = new ArrayList<>();
        if (backlog != null) {
            backlog.drainTo((lane, envelope) -> lost.add(envelope));
            backlog = null;
        }
        return end(lost);
    }

    /**
     * Ends the reservation, if it has this supervisor or this parent binding. The binding goes now or, if it has a
     * holder, when the holder ends.
     */
    public synchronized Cleanup<P> release(Object supervisorOrParentBinding) {
        if (supervisor != supervisorOrParentBinding && parentBinding != supervisorOrParentBinding) {
            return new Cleanup<>(null, List.of(), List.of());
        }
        reservedFor = null;
        supervisor = null;
        return holder == null ? drop() : new Cleanup<>(null, List.of(), List.of());
    }

    private Cleanup<P> end(List<Envelope> lost) {
        gone = true;
        holder = null;
        supervisor = null;
        parentBinding = null;
        reservedFor = null;
        table.remove(this); // (4)
        if (!lifetimeWatches.isEmpty()) {
            watchers = requireNonNullElseGet(watchers, Watchers::new);
            lifetimeWatches.forEach(watchers::add);
            lifetimeWatches = List.of();
        }
        Cleanup<P> cleanup = new Cleanup<>(watchers, lost, List.copyOf(unclaimed));
        watchers = null;
        unclaimed = Set.of();
        return cleanup;
    }

    /**
     * Makes another reservation unclaimed, so that it waits for this binding's next holder (3). Returns false if there
     * will be no next holder.
     */
    public synchronized boolean holdForNextHolder(NameBinding<P> reservation) {
        if (reservedFor == null) {
            return false;
        }
        // The lock of a parent binding is always taken before the lock of its child.
        synchronized (reservation) {
            reservation.parentBinding = this;
            reservation.supervisor = null;
        }
        if (unclaimed.isEmpty()) {
            unclaimed = new LinkedHashSet<>();
        }
        unclaimed.add(reservation);
        return true;
    }

    public synchronized List<NameBinding<P>> takeUnclaimed() {
        List<NameBinding<P>> taken = List.copyOf(unclaimed);
        unclaimed = Set.of();
        return taken;
    }

    /**
     * Returns the watchers of the present holder or, if there is none, of the next holder. Returns null if the binding
     * is gone.
     */
    public synchronized @Nullable Watchers watchers() {
        if (watchers == null && !gone) {
            watchers = new Watchers();
        }
        return watchers;
    }

    /** Adds a watch that outlasts the holders, and fires when the binding goes. Returns false if it is gone. */
    public synchronized boolean addLifetimeWatch(Watch watch) {
        if (!gone) {
            lifetimeWatches =
                    Stream.concat(lifetimeWatches.stream(), Stream.of(watch)).toList();
        }
        return !gone;
    }

    /**
     * The work that is left, to be done outside the lock, when a holder or a binding has gone.
     *
     * @param watchers the watchers to tell
     * @param lost the messages that no process will handle
     * @param unclaimed the reservations that no supervisor will claim
     * @param <P> the type of a process
     */
    public record Cleanup<P>(@Nullable Watchers watchers, List<Envelope> lost, List<NameBinding<P>> unclaimed) {}
}
