package io.actorboot.internal.cluster.placement;

import org.jspecify.annotations.Nullable;

/** Decides which node owns each shard of one keyed actor. Call it only on the event loop. */
public interface Ownership {

    /** Reads the state of the cluster again. */
    void refresh();

    @Nullable
    Claim claimOn(int shard);

    /** Whether this node should own the shard, regardless of which node owns it now. */
    boolean belongsHere(int shard);

    /** Claims the shard as soon as it is free. */
    void acquire(int shard);

    /** Gives up the shard, or stops trying to claim it. None of the shard's processes may be running. */
    void release(int shard);

    /** Gives up all shards. */
    void close();
}
