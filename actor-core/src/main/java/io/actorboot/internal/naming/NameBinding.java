package io.actorboot.internal.naming;

import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.mailbox.Backlog;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.mailbox.Mailbox;
import io.actorboot.internal.mailbox.Offer;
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
 *   <li>Senders read the holder without the lock. If there is none, or its mailbox is closed, they call {@link #keep}.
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

    private final NameTable<P> directory;
    private final Address address;

    private volatile @Nullable P holder;
    private volatile boolean gone;
    private volatile @Nullable SpawnOptions reservedFor;
    private volatile @Nullable P keeper;
    private volatile @Nullable NameBinding<P> guardian;
    private volatile @Nullable ExitStatus lastExit;
    private @Nullable Backlog backlog;
    private @Nullable Watchers watchers;
    private List<Watch> lasting = List.of();
    private Set<NameBinding<P>> wards = Set.of();

    NameBinding(NameTable<P> directory, Address address) {
        this.directory = directory;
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
    public @Nullable NameBinding<P> guardian() {
        return guardian;
    }

    /** How its last holder ended. */
    public @Nullable ExitStatus lastExit() {
        return lastExit;
    }

    /** The process that must make progress before mail for this address is handled, if there is one. */
    public @Nullable P responsible() {
        P process = holder;
        if (process == null) {
            process = keeper;
        }
        NameBinding<P> above = guardian;
        return process != null || above == null ? process : above.responsible();
    }

    /** Reserves it for a keeper, or as unclaimed. Returns false if it is held or has a keeper. */
    public synchronized boolean reserve(@Nullable P newKeeper, SpawnOptions options) {
        if (holder != null || keeper != null) {
            return false;
        }
        reservedFor = options;
        keeper = newKeeper;
        guardian = null;
        return true;
    }

    /** Puts a process in, with the mail that was kept. Returns false if it is held, or kept by another (3). */
    public synchronized boolean occupy(P process, Mailbox mailbox, @Nullable P spawner) {
        if (holder != null || (keeper != null && keeper != spawner)) {
            return false;
        }
        if (keeper == null) {
            reservedFor = null;
            guardian = null;
        }
        if (backlog != null && !backlog.isEmpty()) {
            mailbox.inherit(backlog);
        }
        backlog = null;
        holder = process;
        return true;
    }

    /** Keeps mail for the next holder. {@code CLOSED} means that it is gone or has a new holder: look again. */
    public synchronized Offer keep(@Nullable P found, Lane lane, Envelope envelope, boolean forced) {
        SpawnOptions options = reservedFor;
        if (options == null || (holder != null && holder != found)) {
            return Offer.CLOSED;
        }
        if (backlog == null) {
            backlog = new Backlog();
        }
        if (!forced && options.mailboxCapacity() > 0 && backlog.size(lane) >= options.mailboxCapacity()) {
            return Offer.FULL;
        }
        backlog.add(lane, envelope);
        return Offer.QUEUED;
    }

    public synchronized int keptCount() {
        Backlog kept = backlog;
        return kept == null ? 0 : kept.size();
    }

    /**
     * Takes out a holder that has ended, and closes its mailbox (2). If the binding is reserved, it keeps the mail that
     * was sent to it and passes the test; all other mail is lost. If it is not reserved, it is gone.
     */
    public synchronized Remains<P> vacate(Mailbox mailbox, ExitStatus status, Predicate<Envelope> worthKeeping) {
        lastExit = status;
        List<Envelope> lost = new ArrayList<>();
        if (reservedFor == null) {
            mailbox.close((lane, envelope) -> lost.add(envelope));
            return end(lost);
        }
        backlog = mailbox.handOver(envelope -> isFor(envelope) && worthKeeping.test(envelope), lost::add);
        holder = null;
        return new Remains<>(takeWatchers(), lost, List.of());
    }

    /** Whether the envelope was sent to this address, or to one of its keys. */
    public boolean isFor(Envelope envelope) {
        return address.equals(envelope.via() instanceof Address.Key key ? key.owner() : envelope.via());
    }

    /** Ends the binding whether it is held or not. A holder keeps the mail that it has. */
    public synchronized Remains<P> drop() {
        List<Envelope> lost = new ArrayList<>();
        if (backlog != null) {
            backlog.drainTo((lane, envelope) -> lost.add(envelope));
            backlog = null;
        }
        return end(lost);
    }

    /** Ends a reservation that has this keeper or guardian. The binding goes now or, if held, with its holder. */
    public synchronized Remains<P> release(Object keeperOrGuardian) {
        if (keeper != keeperOrGuardian && guardian != keeperOrGuardian) {
            return new Remains<>(null, List.of(), List.of());
        }
        reservedFor = null;
        keeper = null;
        return holder == null ? drop() : new Remains<>(null, List.of(), List.of());
    }

    private Remains<P> end(List<Envelope> lost) {
        gone = true;
        holder = null;
        keeper = null;
        guardian = null;
        reservedFor = null;
        directory.remove(this); // (4)
        if (!lasting.isEmpty()) {
            watchers = requireNonNullElseGet(watchers, Watchers::new);
            lasting.forEach(watchers::add);
            lasting = List.of();
        }
        return new Remains<>(takeWatchers(), lost, takeWards());
    }

    /** Makes a reservation unclaimed, to wait for this binding's next holder (3). Returns false if none will come. */
    public synchronized boolean adopt(NameBinding<P> ward) {
        if (reservedFor == null) {
            return false;
        }
        // Always a parent's lock before its child's.
        synchronized (ward) {
            ward.guardian = this;
            ward.keeper = null;
        }
        if (wards.isEmpty()) {
            wards = new LinkedHashSet<>();
        }
        wards.add(ward);
        return true;
    }

    public synchronized List<NameBinding<P>> takeWards() {
        List<NameBinding<P>> taken = List.copyOf(wards);
        wards = Set.of();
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
            lasting = Stream.concat(lasting.stream(), Stream.of(watch)).toList();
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
     * @param wards reservations that nobody will claim
     * @param <P> the type of a process
     */
    public record Remains<P>(@Nullable Watchers watchers, List<Envelope> lost, List<NameBinding<P>> wards) {}
}
