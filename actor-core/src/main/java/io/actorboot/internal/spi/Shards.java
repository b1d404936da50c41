package io.actorboot.internal.spi;

import io.actorboot.spi.transport.ClusterMessage;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/**
 * Where the mail of a keyed actor goes, shard by shard. At first all of it waits. For one thread at a time, and no
 * method blocks.
 */
public interface Shards {

    /** How many a keyed actor has. */
    int COUNT = 256;

    /** Returns how many there are: {@link #COUNT}, or one for a singleton. */
    int count();

    /** Runs a shard's keys on this node. Its mail waits again once the claim does not hold, which must be for good. */
    void serve(int shard, long fencingToken, BooleanSupplier claimHolds);

    /** Names the other node that has a shard. Its mail waits until {@link #open}, and the code runs as it begins to. */
    void pointAt(int shard, String node, Runnable whenMailWaits);

    /** Passes a shard's mail to the node that it points at, for as long as the present connection lasts. */
    void open(int shard);

    /** Returns whether mail waits for {@link #open}. */
    boolean awaitsOpening(int shard);

    /** Has a shard's mail wait. */
    void hold(int shard);

    /** Returns whether all mail that set out before a shard was held has been queued. */
    boolean isStill(int shard);

    /** Holds a shard, and stops its processes behind their mail. What is left at the stop time-out is killed. */
    CompletableFuture<?> evict(int shard);

    /** Returns whether a process of a shard that is being evicted has been in one blocking call for long. */
    boolean isStuck(int shard);

    /**
     * Lets held calls into a shard that is being evicted, and keeps it open for those of other nodes until the result
     * is run. There is none if it is too late for that.
     */
    Optional<Runnable> admit(int shard, ClusterMessage.Wanted wanted);

    /** Sends held calls to the node that is evicting their shard. */
    void sendHeld(int shard, String node, ClusterMessage.Wanted wanted);

    /** Holds a shard and kills its processes, even if they are being evicted. Their mail waits with the rest. */
    CompletableFuture<?> kill(int shard);
}
