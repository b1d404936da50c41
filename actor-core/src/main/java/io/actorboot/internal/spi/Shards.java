package io.actorboot.internal.spi;

import io.actorboot.spi.transport.ClusterMessage;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/**
 * Controls where the messages of a keyed actor go, shard by shard. At first all messages wait. Only one thread at a
 * time may use it, and no method blocks.
 */
public interface Shards {

    /** The number of shards of a keyed actor. */
    int COUNT = 256;

    /** Returns the number of shards, which is {@link #COUNT}, or 1 for a singleton. */
    int count();

    /** Returns the switch of one shard. */
    Control shard(int number);

    /** The switch of one shard. */
    interface Control {

        /** Runs a shard's keys on this node. Its mail waits again once the claim does not hold, which must be for good. */
        void serve(long fencingToken, BooleanSupplier claimHolds);

        /** Names the other node that has a shard. Its mail waits until {@link #open}, and the code runs as it begins to. */
        void pointAt(String node, Runnable whenMailWaits);

        /** Passes a shard's mail to the node that it points at, for as long as the present connection lasts. */
        void open();

        /** Returns whether mail waits for {@link #open}. */
        boolean awaitsOpening();

        /** Has a shard's mail wait. */
        void hold();

        /** Returns whether all mail that set out before a shard was held has been queued. */
        boolean isStill();

        /** Holds a shard, and stops its processes behind their mail. What is left at the stop time-out is killed. */
        CompletableFuture<?> evict();

        /** Returns whether a process of a shard that is being evicted has been in one blocking call for long. */
        boolean isStuck();

        /**
         * Lets held calls into a shard that is being evicted, and keeps it open for those of other nodes until the result
         * is run. There is none if it is too late for that.
         */
        Optional<Runnable> admit(ClusterMessage.Wanted wanted);

        /** Sends held calls to the node that is evicting their shard. */
        void sendHeld(String node, ClusterMessage.Wanted wanted);

        /** Holds a shard and kills its processes, even if they are being evicted. Their mail waits with the rest. */
        CompletableFuture<?> kill();
    }
}
