package io.actorboot.internal.cluster.reconcile;

import io.actorboot.spi.cluster.Store;
import io.actorboot.spi.transport.ClusterMessage;
import org.jspecify.annotations.Nullable;

/** One concern of a node's cluster. Only the {@link ClusterEventLoop} calls these methods, and they never block. */
public interface Reconciler {

    /** Called when a key has changed. The view already shows the change. */
    default void onKeyChanged(String key, Store.@Nullable Entry before, Store.@Nullable Entry after) {}

    /** Called for every cluster message from another node, including messages meant for other reconcilers. */
    default void onMessage(String node, ClusterMessage message) {}

    /** Compares the wanted state with the view and acts on the difference. Called after each batch of tasks. */
    default void reconcile() {}

    /**
     * Whether anything is still running that the lease has authorized. An expired lease is not revoked until this is
     * false.
     */
    default boolean reliesOnLease() {
        return false;
    }

    /** Whether this reconciler has finished handing over its work, so that a closing node need not wait for it. */
    default boolean hasHandedOver() {
        return true;
    }
}
