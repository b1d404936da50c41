package io.actorboot.supervision;

/** The restart type of a child, which decides whether the supervisor restarts the child when it ends. */
public enum Restart {
    /** The child is restarted, unless it has ended normally or was shut down. */
    TRANSIENT,
    /** The child is never restarted, not even when the supervisor restarts its other children. */
    TEMPORARY,
    /** The child is always restarted, even after a normal end. */
    PERMANENT
}
