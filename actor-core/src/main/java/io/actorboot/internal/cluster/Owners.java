package io.actorboot.internal.cluster;

import org.jspecify.annotations.Nullable;

/** Decides which node has each shard of one keyed actor. For the {@link Agent} only. */
interface Owners {

    /** Looks at the cluster anew. */
    void review();

    @Nullable
    Claim claimOn(int shard);

    /** Whether this node should have a shard, whoever has it now. */
    boolean belongsHere(int shard);

    /** Asks for a shard as soon as it is free. */
    void seek(int shard);

    /** Gives a shard up, or no longer asks for it. None of its processes runs. */
    void release(int shard);

    /** Gives up everything. */
    void close();
}
