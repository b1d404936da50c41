package io.actorboot.internal.process;

import io.actorboot.Address;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.mailbox.Backlog;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.report.Counters;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Takes a process's ordinary mail in place of its mailbox, on the sender's thread, and passes it to its children. */
public abstract class Router {

    public final LocalProcess owner;

    /** Known once a child has its actor. */
    volatile @Nullable Counters childCounters;

    public Router(LocalProcess owner) {
        this.owner = owner;
    }

    /** Whether the envelope is for a child. If not, it is the owner's own. */
    public abstract boolean routes(Lane lane, Envelope envelope);

    /** Like {@link Ref#offer}. It refuses an envelope as missing only after {@link #end}. */
    public abstract DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner);

    /** How many envelopes have not reached a child. */
    public abstract int waiting();

    /** Whether any mail waits for a child to be free or to start. */
    public abstract boolean hasWork();

    /** The owner's pause may have ended. */
    public abstract void onResumed();

    /** Refuses all later mail, and gives back what no child has handled, in order. */
    public abstract void end(BiConsumer<Lane, Envelope> sink);

    /** Returns the options that the children are spawned with. */
    public abstract SpawnOptions childOptions();

    /** Returns the children, which a kill of the owner takes along. */
    public List<LocalProcess> children() {
        return Watching.linkedChildren(owner);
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

    /** Explains why a message was refused as too many. The setting is what the user can raise. */
    public Failure whyFull(SpawnOptions options, String setting) {
        return Undeliverable.mailboxFull(options, setting);
    }

    /** Returns the counters of the children's component, once a child has its actor. */
    public final @Nullable Counters childCounters() {
        return childCounters;
    }

    /** Takes the children's share of the mail that was kept for the owner's name. For the owner's first turn. */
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
}
