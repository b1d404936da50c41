package io.actorboot.internal.process;

import io.actorboot.Actor;
import io.actorboot.Delivery;
import io.actorboot.internal.mailbox.Backlog;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.report.Counters;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.spi.KeyingActor;
import io.actorboot.internal.spi.PoolingActor;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Takes a process's ordinary mail in place of its mailbox, on the sender's thread, and passes it to its children. */
abstract sealed class Router permits PoolRouter, KeyRouter {

    final LocalProcess owner;

    /** Known once a child has its actor. */
    volatile @Nullable Counters childCounters;

    Router(LocalProcess owner) {
        this.owner = owner;
    }

    static Router of(LocalProcess owner, Actor actor) {
        return actor instanceof PoolingActor pool
                ? new PoolRouter(owner, pool.spec())
                : new KeyRouter(owner, (KeyingActor) actor);
    }

    /** Whether the envelope is for a child. If not, it is the owner's own. */
    abstract boolean takes(Lane lane, Envelope envelope);

    /** Like {@link Ref#offer}. It refuses an envelope as missing only after {@link #end}. */
    abstract Delivery offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner);

    /** How many envelopes have not reached a child. */
    abstract int waiting();

    /** Whether any mail waits for a child to be free or to start. */
    abstract boolean hasWork();

    /** The owner's pause may have ended. */
    abstract void resumed();

    /** Refuses all later mail, and gives back what no child has handled, in order. */
    abstract void end(BiConsumer<Lane, Envelope> sink);

    /** Takes the children's share of the mail that was kept for the owner's name. For the owner's first turn. */
    final Backlog takeInherited() {
        Backlog share = new Backlog();
        Backlog all = owner.mailbox.disinherit();
        if (all != null) {
            Lane.ALL.forEach(lane ->
                    all.extract(lane, envelope -> takes(lane, envelope), envelope -> share.add(lane, envelope)));
            owner.mailbox.inherit(all);
        }
        return share;
    }

    enum State {
        NEW,
        OPEN,
        CLOSED,
        ENDED
    }
}
