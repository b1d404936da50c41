package io.actorboot;

/** What can be asked of a process from outside. All but {@link #KILL} can be {@linkplain ProcessSignals} caught. */
public enum ProcessSignal {
    /** By default, stop with {@link ExitStatus#SHUTDOWN} after the current message. */
    TERM,
    /** The same as {@link ActorNode#kill}. */
    KILL,
    /** By default, stop with the failure "interrupted" after the current message. */
    INT,
    /** By default, handle nothing after the current message. Messages are still accepted. */
    PAUSE,
    /** By default, go on after a pause. */
    RESUME
}
