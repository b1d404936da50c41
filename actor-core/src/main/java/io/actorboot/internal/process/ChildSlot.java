package io.actorboot.internal.process;

import io.actorboot.internal.mailbox.Envelope;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A process's place in a pool or a keyed actor. It hears of each step in the life of that process. */
abstract sealed class ChildSlot permits WorkerSlot, KeySlot {

    /** What logs and errors call the process, if there is more to say than its pid. */
    abstract @Nullable String label();

    /** The process has started, or its pause may have ended. */
    void available(LocalProcess process) {}

    /** Handles an envelope in the process's turn. */
    abstract void handle(LocalProcess process, Turn turn, Envelope envelope);

    /**
     * Closes the mailbox of the process, which has ended, and hands on what was routed to it.
     *
     * @param abandoned whether its callback may still be running
     * @param lost gets the rest, perhaps under a lock
     */
    abstract void vacate(LocalProcess process, boolean abandoned, Consumer<Envelope> lost);
}
