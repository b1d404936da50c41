package io.actorboot;

import java.util.Set;

/**
 * How a process takes signals. Like its {@link ActorContext}, for the process's own callbacks only. A signal that is
 * blocked stays pending; any other goes to its handler or, without one, has its default action. Only the runtime
 * implements this interface.
 */
public interface ProcessSignals {

    /**
     * Runs the handler in place of the signal's default action, as a callback of its own, even during a pause.
     *
     * @throws IllegalArgumentException for {@link ProcessSignal#KILL}
     */
    void handle(ProcessSignal signal, Handler handler);

    /** Removes the signal's handler, if it has one. */
    void reset(ProcessSignal signal);

    /**
     * Keeps the signal pending, once however often it comes. A pause and a resume cancel each other's pending signal.
     *
     * @throws IllegalArgumentException for {@link ProcessSignal#KILL}
     */
    void block(ProcessSignal signal);

    /** Lets the signal through again, beginning with one that is pending. */
    void unblock(ProcessSignal signal);

    /** Returns the signals that have come while they were blocked. */
    Set<ProcessSignal> pending();

    /** Takes the signal's default action, so that a handler can prepare and then pause or stop. */
    void applyDefault(ProcessSignal signal);

    /** What a process does on a signal. */
    @FunctionalInterface
    interface Handler {

        /** Whatever this throws ends the process. */
        void onSignal(ActorContext ctx) throws Exception;
    }
}
