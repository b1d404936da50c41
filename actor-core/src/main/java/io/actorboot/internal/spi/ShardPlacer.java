package io.actorboot.internal.spi;

import io.actorboot.ActorNode;
import io.actorboot.Address;

/** Decides on which node each shard of a keyed actor runs. The cluster of every node implements it. */
public interface ShardPlacer {

    /** Returns the placer of a node. */
    static ShardPlacer of(ActorNode node) {
        return (ShardPlacer) node.cluster();
    }

    /**
     * Begins to place the shards of a keyed actor.
     *
     * @param pid the pid of the keyed actor on this node
     * @throws ActorException if this cluster cannot place keys
     */
    Registration place(String name, Address.Pid pid, Shards shards);

    /** The registration of one keyed actor of this node with the cluster. */
    interface Registration {

        /** Tells the other nodes to hold back their messages, because the keyed actor is about to stop. */
        void stopping();

        /** Gives up the shards of the keyed actor. Call it when their processes have ended. */
        void end();
    }
}
