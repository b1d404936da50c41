package io.actorboot;

/** A node's counts at one moment. Only the runtime implements this interface. */
public interface NodeStats {

    /** Returns how many processes exist. */
    long processes();

    /** Returns how many processes were ever spawned. */
    long spawned();

    /** Returns how many names are in use or reserved. */
    long names();

    /** Returns how many aliases exist. */
    long aliases();

    /** Returns how many topics are registered. */
    long topics();

    /** Returns how many processes are in a callback that was reported as stalled. */
    long stalled();

    /** Returns how many links and monitors exist. */
    long watches();

    /** Returns how many timers of processes are pending. */
    long timers();

    /** Returns how many messages and calls have reached a handler. A process adds its own after each batch. */
    long messages();

    /** Returns how often supervisors have restarted a child. */
    long restarts();

    /** Returns how many dead letters there have been. */
    long deadLetters();
}
