package io.actorboot.spi;

/** The counters that the processes of one component, or of one class, share. */
public interface ComponentStats {

    /** Returns the component's name or the class's simple name. Past the limit of names, all share {@code other}. */
    String name();

    /** Returns how many messages and calls have reached a handler. */
    long messages();

    /** Returns how often a supervisor has restarted one of its processes. */
    long restarts();
}
