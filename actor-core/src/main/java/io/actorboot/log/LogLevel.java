package io.actorboot.log;

/** How much a line matters or, as a threshold, the least that is written. */
public enum LogLevel {
    /** The finest detail. */
    TRACE,
    /** Detail for finding a fault. */
    DEBUG,
    /** The ordinary course of things. */
    INFO,
    /** Something that may need attention. */
    WARN,
    /** Something failed. */
    ERROR,
    /** As a threshold, nothing is written. No line has this level. */
    OFF
}
