package io.actorboot.log;

/** The severity of a log entry. As the level of a process or a node, it is the lowest severity that is logged. */
public enum LogLevel {
    /** The finest detail. */
    TRACE,
    /** Detail for finding a fault. */
    DEBUG,
    /** Normal operation. */
    INFO,
    /** Something that may need attention. */
    WARN,
    /** Something failed. */
    ERROR,
    /** Switches logging off for a process or a node. No log entry has this level. */
    OFF
}
