package io.actorboot.remote;

/** One thing that a node may accept from a peer. */
public enum Flag {
    /** Spawns, from the factories that are allowed by name. */
    SPAWN,
    /** Starts of the applications that are allowed by name. */
    APPLICATION_START,
    /**
     * Kills, signals, exit signals, the Observer's actions, and the {@code Supervisor} and {@code Pool} contracts.
     * Those can start any registered factory or loaded application.
     */
    MANAGEMENT,
    /** Inspection of processes, and the Observer's views. */
    INSPECTION,
    /** Connections that pass through this node to another. */
    RELAY,
    /** Receipts for confirmed sends and replies. */
    CONFIRMED_DELIVERY
}
