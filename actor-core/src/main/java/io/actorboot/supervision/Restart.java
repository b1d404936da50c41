package io.actorboot.supervision;

/** After which exits a child is restarted. */
public enum Restart {
    /** After any but a normal end or a shutdown. */
    TRANSIENT,
    /** Never, not even with its siblings. */
    TEMPORARY,
    /** After every exit. */
    PERMANENT
}
