package io.actorboot.internal.process;

import io.actorboot.Address;
import io.actorboot.internal.mailbox.Envelope;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A process's place in a pool or a keyed actor. It hears of each step in the life of that process. */
public abstract class ChildSlot {

    /** What logs and errors call the process, if there is more to say than its pid. */
    public abstract @Nullable String label();

    /** Returns the name of the process whose router this slot belongs to, if that has a name. */
    public abstract @Nullable String ownerName();

    /** Returns the address under which the owner's router reaches the process, if it has an address of its own. */
    public Address.@Nullable Key address() {
        return null;
    }

    /** Returns what {@code ActorContext.key()} gives, or null if the actor has no key. */
    public @Nullable String key() {
        return null;
    }

    /** Returns what {@code ActorContext.fencingToken()} gives. */
    public long fencingToken() {
        return 0;
    }

    /** The process has started, or its pause may have ended. */
    public void onAvailable(LocalProcess process) {}

    /** Handles an envelope in the process's turn. */
    public abstract void handle(LocalProcess process, Turn turn, Envelope envelope);

    /**
     * Closes the mailbox of the process, which has ended, and hands on what was routed to it.
     *
     * @param abandoned whether its callback may still be running
     * @param lost gets the rest, perhaps under a lock
     */
    public abstract void removeProcess(LocalProcess process, boolean abandoned, Consumer<Envelope> lost);
}
