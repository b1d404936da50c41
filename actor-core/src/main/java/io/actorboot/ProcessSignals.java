package io.actorboot;

import java.util.Set;

/**
 * Sets how a process reacts to each {@link ProcessSignal}. If a signal is blocked, it stays pending until it is
 * unblocked. Otherwise the signal's handler runs. If the signal has no handler, the process takes the signal's default
 * action.
 *
 * <p>Like the {@link ActorContext}, this object works only in the callbacks of its own process.
 *
 * <p>Only the runtime implements this interface.
 */
public interface ProcessSignals {

    /**
     * Sets a handler that runs in place of the signal's default action. The handler runs as a separate callback of the
     * process, even while the process is paused.
     *
     * @throws IllegalArgumentException if the signal is {@link ProcessSignal#KILL}
     */
    void handle(ProcessSignal signal, Handler handler);

    /** Removes the signal's handler, if it has one, so that the signal has its default action again. */
    void reset(ProcessSignal signal);

    /**
     * Blocks a signal. If the signal arrives, it stays pending until you {@linkplain #unblock unblock} it. A signal
     * that arrives several times is pending only once. A {@code PAUSE} cancels a pending {@code RESUME}, and a
     * {@code RESUME} cancels a pending {@code PAUSE}.
     *
     * @throws IllegalArgumentException if the signal is {@link ProcessSignal#KILL}
     */
    void block(ProcessSignal signal);

    /** Stops blocking a signal. If the signal is pending, it is then delivered. */
    void unblock(ProcessSignal signal);

    /** Returns the signals that arrived while they were blocked, and have not been delivered yet. */
    Set<ProcessSignal> pending();

    /**
     * Takes the signal's default action. A signal handler can do its own work first, and then call this method to pause
     * or stop the process.
     */
    void applyDefault(ProcessSignal signal);

    /** The code that a process runs when it gets a signal. */
    @FunctionalInterface
    interface Handler {

        /** Handles the signal. If this method throws, the process ends. */
        void onSignal(ActorContext ctx) throws Exception;
    }
}
