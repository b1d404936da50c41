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

    /**
     * Runs the keys of a shard on this node. Their messages wait again once {@code claimHolds} is false, and it must
     * then stay false.
     */
    void serve(int shard, long fencingToken, BooleanSupplier claimHolds);

    /**
     * Names the other node that has a shard. The shard's messages wait until {@link #open}, and the callback runs when
     * they begin to wait.
     */
    void pointAt(int shard, String node, Runnable whenMessagesWait);

    /** Passes the messages of a shard to the node that it points at, for as long as the present connection lasts. */
    void open(int shard);

    /** Returns whether messages of the shard wait for {@link #open}. */
    boolean awaitsOpening(int shard);

    /** Makes the messages of a shard wait. */
    void hold(int shard);

    /** Returns whether every message that was on its way before the shard was held has been queued. */
    boolean isStill(int shard);

    /**
     * Holds a shard, and stops each of its processes when the process has handled its messages. Processes that are left
     * at the stop time-out are killed.
     */
    CompletableFuture<?> evict(int shard);

    /** Returns whether a process of a shard that is being evicted has been in one blocking call for a long time. */
    boolean isStuck(int shard);

    /**
     * Lets held calls into a shard that is being evicted. The shard stays open for the calls of other nodes until the
     * result is run. The result is empty if it is too late to admit calls.
     */
    Optional<Runnable> admit(int shard, ClusterMessage.Wanted wanted);

    /** Sends held calls to the node that is evicting their shard. */
    void sendHeld(int shard, String node, ClusterMessage.Wanted wanted);

    /**
     * Holds a shard and kills its processes, even if they are being evicted. Their messages wait with the shard's other
     * messages.
     */
    CompletableFuture<?> kill(int shard);
}
