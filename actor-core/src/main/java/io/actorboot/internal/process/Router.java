package io.actorboot.internal.process;

import io.actorboot.Address;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.mailbox.Backlog;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.report.ChildTotals;
import io.actorboot.internal.report.Counters;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.log.LogLevel;
import io.actorboot.spi.Hosting;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes the ordinary messages of a process, its <em>owner</em>, to the owner's children. Pools and keyed actors are
 * built on routers.
 *
 * <p>A router runs on the sender's thread, in place of the owner's mailbox. So a routed message costs no turn of the
 * owner, and the owner is no bottleneck. For each envelope, {@link MessageDelivery} asks {@link #routes}, and then
 * calls {@link #offer} or uses the owner's own mailbox. The owner remains an ordinary supervisor, which starts and
 * stops the children. Each child has a {@link ChildSlot}, through which the router learns what happens to the child.
 *
 * <p>When the owner ends, {@link #end} gives back the messages that no child has handled, and they are treated like the
 * owner's own. If the owner's name is reserved, the next router gets them from {@link #takeInherited}.
 */
public abstract class Router {

    public final LocalProcess owner;

    /** The counters of the children's component. They are known once a child has its actor. */
    volatile @Nullable Counters childCounters;

    public final ChildTotals childTotals = new ChildTotals();

    /** The level that has been set for all children. It overrides the level in their options. */
    volatile @Nullable LogLevel childLogLevel;

    public Router(LocalProcess owner) {
        this.owner = owner;
    }

    /** Returns whether the envelope is for a child. Otherwise it goes to the owner's own mailbox. */
    public abstract boolean routes(Lane lane, Envelope envelope);

    /** Like {@link Ref#offer}. It answers {@link DeliveryResult#CLOSED} only after {@link #end}. */
    public abstract DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner);

    /** Returns how many envelopes have not reached a child. */
    public abstract int waiting();

    /** Returns whether any message waits for a child to be free or to start. */
    public abstract boolean hasWork();

    /** Is called when the owner's pause may have ended. */
    public abstract void onResumed();

    /** Refuses all later messages, and gives back, in order, the messages that no child has handled. */
    public abstract void end(BiConsumer<Lane, Envelope> sink);

    /** Returns the options that the children are spawned with. */
    public abstract SpawnOptions childOptions();

    /** Returns the children, which are killed when the owner is killed. */
    public List<LocalProcess> children() {
        return Watching.linkedChildren(owner);
    }

    /** Returns how many children there are, without visiting them. */
    public abstract int size();

    /** Sets the log level of the present and the later children. With null, the level in their options applies. */
    public final void setChildLogLevel(@Nullable LogLevel level) {
        childLogLevel = level;
        LogLevel effective = level != null ? level : childOptions().logLevel().orElse(null);
        children().forEach(child -> child.changeSettings(before -> before.withLogLevel(effective)));
    }

    /** Returns whether each child has an address of its own, which is the owner's address with a key. */
    public boolean hasKeys() {
        return false;
    }

    /** Returns the child on this node that gets the messages for an address, if it is running. */
    public @Nullable LocalProcess childAt(Address address) {
        return null;
    }

    /** Returns whether the messages for an address may go to another node. */
    public boolean distributes(Address address) {
        return false;
    }

    /** Returns the ref of an address on the other node that serves it now, or null if no other node does. */
    public @Nullable Ref locate(Address address) {
        return null;
    }

    /** Returns whether a blocked caller waits for any free child, and not for the owner or one certain child. */
    public boolean waitsForAnyChild(Wait wait) {
        return false;
    }

    /** Explains why a message was refused for lack of room. {@code setting} names what the user can raise. */
    public Failure whyFull(SpawnOptions options, String setting) {
        return Undeliverable.mailboxFull(options, setting);
    }

    /** Returns the counters of the children's component, once a child has its actor. */
    public final @Nullable Counters childCounters() {
        return childCounters;
    }

    /**
     * Takes the children's share of the messages that were buffered under the owner's name. Call it in the owner's
     * first turn.
     */
    public final Backlog takeInherited() {
        Backlog share = new Backlog();
        Backlog all = owner.mailbox.takeInherited();
        if (all != null) {
            Lane.ALL.forEach(lane ->
                    all.extract(lane, envelope -> routes(lane, envelope), envelope -> share.add(lane, envelope)));
            owner.mailbox.inherit(all);
        }
        return share;
    }

    public enum State {
        NEW,
        OPEN,
        CLOSED,
        ENDED
    }

    /** Says how the messages for the owner's name are served. */
    public Hosting hosting() {
        return new Hosting(Hosting.Kind.POOL, List.of());
    }
}
