package io.actorboot.internal.naming;

import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.mailbox.Backlog;
import io.actorboot.internal.mailbox.Envelope;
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
 * One name or alias: who holds it, who watches it and, if it is reserved, the mail that waits for its next holder.
 *
 * <ol>
 *   <li>Senders read the holder without the lock. If there is none, or its mailbox is closed, they call {@link #buffer}.
 *   <li>A holder's mailbox is closed and emptied under the lock. So a sender that found it closed gets the lock only
 *       after its own earlier mail is in the backlog, and the order holds.
 *   <li>A reserved binding has a keeper, which alone may put a process in; or it is unclaimed, and waits for the
 *       process that takes its guardian to start and claim it.
 *   <li>A binding that is gone stays so, and is out of the directory. The address may get a new one.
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

    /** The settings of the mailbox that this stands in for, or null if it is not reserved. */
    public @Nullable SpawnOptions reservedFor() {
        return reservedFor;
    }

    /** The binding whose next holder may claim this one, while it is unclaimed. */
    public @Nullable NameBinding<P> parentBinding() {
        return parentBinding;
    }

    /** How its last holder ended. */
    public @Nullable ExitStatus lastExit() {
        return lastExit;
    }

    /** The process that must make progress before mail for this address is handled, if there is one. */
    public @Nullable P responsibleProcess() {
        P current = holder;
        P process = current != null ? current : supervisor;
        NameBinding<P> above = parentBinding;
        return process != null || above == null ? process : above.responsibleProcess();
    }

    /** Reserves it for a keeper, or as unclaimed. Returns false if it is held or has a keeper. */
    public synchronized boolean reserve(@Nullable P newSupervisor, SpawnOptions options) {
        if (holder != null || supervisor != null) {
            return false;
        }
        reservedFor = options;
        supervisor = newSupervisor;
        parentBinding = null;
        return true;
    }

    /** Puts a process in, with the mail that was kept. Returns false if it is held, or kept by another (3). */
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

    /** Keeps mail for the next holder. {@code CLOSED} means that it is gone or has a new holder: look again. */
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
     * Takes out a holder that has ended, and closes its mailbox (2). If the binding is reserved, it keeps the mail that
     * was sent to it and passes the test; all other mail is lost. If it is not reserved, it is gone.
     */
    public synchronized Cleanup<P> removeHolder(Mailbox mailbox, ExitStatus status, Predicate<Envelope> worthKeeping) {
        lastExit = status;
        List<Envelope> lost = new ArrayList<>();
        if (reservedFor == null) {
            mailbox.close((lane, envelope) -> lost.add(envelope));
            return end(lost);
        }
        backlog = mailbox.handOver(envelope -> isFor(envelope) && worthKeeping.test(envelope), lost::add);
        holder = null;
        return new Cleanup<>(takeWatchers(), lost, List.of());
    }

    /** Whether the envelope was sent to this address, or to one of its keys. */
    public boolean isFor(Envelope envelope) {
        return address.equals(envelope.addressedTo() instanceof Address.Key key ? key.owner() : envelope.addressedTo());
    }

    /** Ends the binding whether it is held or not. A holder keeps the mail that it has. */
    public synchronized Cleanup<P> drop() {
        List<Envelope> lost = new ArrayList<>();
        if (backlog != null) {
            backlog.drainTo((lane, envelope) -> lost.add(envelope));
            backlog = null;
        }
        return end(lost);
    }

    /** Ends a reservation that has this keeper or guardian. The binding goes now or, if held, with its holder. */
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
        return new Cleanup<>(takeWatchers(), lost, takeUnclaimed());
    }

    /** Makes a reservation unclaimed, to wait for this binding's next holder (3). Returns false if none will come. */
    public synchronized boolean holdForNextHolder(NameBinding<P> reservation) {
        if (reservedFor == null) {
            return false;
        }
        // Always a parent's lock before its child's.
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

    /** The watches on the present holder or, if there is none, the next. Null if the binding is gone. */
    public synchronized @Nullable Watchers watchers() {
        if (watchers == null && !gone) {
            watchers = new Watchers();
        }
        return watchers;
    }

    /** Adds a watch that outlasts the holders, and fires when the binding goes. Returns false if it is gone. */
    public synchronized boolean whenGone(Watch watch) {
        if (!gone) {
            lifetimeWatches =
                    Stream.concat(lifetimeWatches.stream(), Stream.of(watch)).toList();
        }
        return !gone;
    }

    private @Nullable Watchers takeWatchers() {
        Watchers taken = watchers;
        watchers = null;
        return taken;
    }

    /**
     * What is left to do, outside the lock, when a holder or a binding has gone.
     *
     * @param watchers those to tell
     * @param lost mail that nobody will handle
     * @param unclaimed reservations that nobody will claim
     * @param <P> the type of a process
     */
    public record Cleanup<P>(@Nullable Watchers watchers, List<Envelope> lost, List<NameBinding<P>> unclaimed) {}
}
