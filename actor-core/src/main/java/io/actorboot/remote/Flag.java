package io.actorboot.remote;

/** A permission that a node can give to the nodes that are connected to it. {@link Flags} is a set of permissions. */
public enum Flag {
    /** The other node may spawn processes from the actor factories that {@link Network#allowSpawn} allows. */
    SPAWN,
    /** The other node may start the applications that {@link Network#allowApplicationStart} allows. */
    APPLICATION_START,
    /**
     * The other node may kill processes, send signals and exit signals, and use the {@code Supervisor} and {@code Pool}
     * contracts. The other node may also run the actions of its Observer web page on this node.
     *
     * <p>With this permission, the other node can spawn a process from any registered actor factory, and can start any
     * loaded application.
     */
    MANAGEMENT,
    /** The other node may inspect processes, and show this node in its Observer web page. */
    INSPECTION,
    /** The other node may connect to a third node through this node. */
    RELAY,
    /**
     * When the other node sends a message or a reply with {@code sendConfirmed}, this node reports whether it was
     * accepted. Without this permission, the result is {@code UNCONFIRMED}.
     */
    CONFIRMED_DELIVERY
}
