package io.actorboot.remote;

/** A permission that a node can give to the nodes that are connected to it. {@link Flags} is a set of permissions. */
public enum Flag {
    /** The other node may spawn processes from the factories that {@link Network#allowSpawn} allows. */
    SPAWN,
    /** The other node may start the applications that {@link Network#allowApplicationStart} allows. */
    APPLICATION_START,
    /**
     * The other node may kill processes, send signals and exit signals, take the actions of the Observer web page, and
     * use the {@code Supervisor} and {@code Pool} contracts. With this permission, the other node can start any
     * registered factory or loaded application.
     */
    MANAGEMENT,
    /** The other node may inspect processes, and show this node in its Observer web page. */
    INSPECTION,
    /** The other node may connect to a third node through this node. */
    RELAY,
    /** The other node gets a receipt for each message or reply that it sends with {@code sendConfirmed}. */
    CONFIRMED_DELIVERY
}
