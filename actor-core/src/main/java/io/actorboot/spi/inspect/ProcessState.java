package io.actorboot.spi.inspect;

/** Where a process is in its life. */
public enum ProcessState {
    /** In {@code onStart}. */
    STARTING,
    /** Without messages, and so without a thread. */
    IDLE,
    /** In a callback, or about to be. */
    RUNNING,
    /** Blocked until another process answers. */
    WAITING,
    /** Handling nothing until it is resumed. */
    PAUSED,

    /** Ended or killed, and not released yet. */
    ZOMBIE,
    /** Released. */
    DEAD
}
