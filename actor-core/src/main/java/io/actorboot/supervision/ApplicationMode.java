package io.actorboot.supervision;

/** Which end of a member stops its application. */
public enum ApplicationMode {
    /** That of the last member. */
    TEMPORARY,
    /** Any but a normal end or a shutdown, and that of the last member. */
    TRANSIENT,
    /** Any. */
    PERMANENT
}
