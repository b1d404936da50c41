package io.actorboot;

/** A snapshot of a node's counters, from {@link ActorNode#stats()}. Only the runtime implements this interface. */
public interface NodeStats {

    /** Returns how many processes exist. */
    long processes();

    /** Returns how many processes have been spawned since the node started. */
    long spawned();

    /** Returns how many process names are in use or reserved. */
    long names();

    /** Returns how many aliases exist. */
    long aliases();

    /** Returns how many topics are registered. */
    long topics();

    /** Returns how many processes are in a callback that was reported as stalled. */
    long stalled();

    /** Returns how many links and monitors exist. */
    long watches();

    /** Returns how many timers that processes have started are still pending. */
    long timers();

    /**
     * Returns how many messages and calls have reached a handler. A process updates this count after each batch of
     * messages, so the count can lag behind.
     */
    long messages();

    /** Returns how many times supervisors have restarted a child. */
    long restarts();

    /** Returns how many messages have become {@linkplain DeadLetter dead letters}. */
    long deadLetters();
}
