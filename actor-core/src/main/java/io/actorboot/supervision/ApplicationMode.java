package io.actorboot.supervision;

/** Decides whether an application stops when one of its members ends. */
public enum ApplicationMode {
    /** The application stops only when its last member has ended. */
    TEMPORARY,
    /**
     * The application stops when a member ends with any status except a normal end or a shutdown. It also stops when
     * its last member has ended.
     */
    TRANSIENT,
    /** The application stops when any member ends, for any reason. */
    PERMANENT
}
