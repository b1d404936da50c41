package io.actorboot;

/**
 * A signal that asks a process to stop, pause or resume. Send a signal with {@link ActorNode#signal}. Through
 * {@link ProcessSignals}, a process can handle or block every signal except {@link #KILL}.
 */
public enum ProcessSignal {
    /**
     * Asks the process to stop. By default, the process ends with {@link ExitStatus#SHUTDOWN} after its current
     * message.
     */
    TERM,
    /** Kills the process, as {@link ActorNode#kill} does. */
    KILL,
    /**
     * Asks the process to abort its work. By default, the process ends with the failure "interrupted" after its current
     * message.
     */
    INT,
    /**
     * Asks the process to pause. By default, the process finishes its current message, and handles no further messages
     * until it is resumed. Its mailbox still accepts messages.
     */
    PAUSE,
    /** Asks a paused process to resume. By default, the process handles messages again. */
    RESUME
}
