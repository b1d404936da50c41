package io.actorboot.internal.cluster;

import io.actorboot.spi.cluster.Store;
import io.actorboot.spi.transport.ClusterMessage;
import org.jspecify.annotations.Nullable;

/** One concern of a node's cluster. It is called by the {@link Agent} only, and never blocks. */
interface Party {

    /** A key has changed. The view shows it already. */
    default void changed(String key, Store.@Nullable Entry before, Store.@Nullable Entry after) {}

    /** Another node's cluster has said something, which may be for another party. */
    default void heard(String node, ClusterMessage message) {}

    /** Something may have changed: do what is due. */
    void review();

    /** Whether anything still runs on the strength of a claim. */
    default boolean isActing() {
        return false;
    }

    /** Whether a closing node need not wait for it any longer. */
    default boolean hasHandedOver() {
        return true;
    }
}
