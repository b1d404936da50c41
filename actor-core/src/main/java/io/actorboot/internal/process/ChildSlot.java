package io.actorboot.internal.process;

import io.actorboot.Address;
import io.actorboot.internal.mailbox.Envelope;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The place of a child process in a {@link Router}, such as a pool's worker or a key. The kernel tells the slot of each
 * step in the life of the process.
 */
public abstract class ChildSlot {

    public abstract Router router();

    /** Returns what logs and errors call the process, or null if its pid says enough. */
    public abstract @Nullable String label();

    /** Returns the name of the router's owner, or null if the owner has no name. */
    public abstract @Nullable String ownerName();

    /** Returns the address under which the router reaches the process, or null if the process has only its pid. */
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

    /**
     * Is asked in the process's first turn. If the answer is false, the turn ends at once, and the slot must submit the
     * process to the scheduler again.
     */
    public boolean admitsStart(LocalProcess process) {
        return true;
    }

    /** Is called when the process has been marked as killed. */
    public void onKilled(LocalProcess process) {}

    /** Is called when the process has started, and when its pause may have ended. */
    public void onAvailable(LocalProcess process) {}

    /** Handles an envelope in the process's turn. */
    public abstract void handle(LocalProcess process, Turn turn, Envelope envelope);

    /**
     * Closes the mailbox of the process, which has ended, and passes on the messages that were routed to it. If
     * memory runs out, it is called again.
     *
     * @param abandoned whether a callback of the process may still be running
     * @param lost gets the other messages, perhaps under a lock
     */
    public abstract void removeProcess(LocalProcess process, boolean abandoned, Consumer<Envelope> lost);
}
