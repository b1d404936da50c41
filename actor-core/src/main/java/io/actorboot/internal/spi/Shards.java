package io.actorboot.internal.spi;

import io.actorboot.spi.transport.ClusterMessage;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/**
 * Lets the cluster decide, shard by shard, where the messages of a keyed actor go. At first all messages wait. One
 * thread at a time may use it, and no method blocks.
 */
public interface Shards {

    /** How many shards a keyed actor has. */
    int COUNT = 256;

    /** Returns the number of shards: {@link #COUNT}, or one for a singleton. */
    int count();

    /** Returns the controls of one shard. */
    Control shard(int number);

    /** The controls of one shard. */
    interface Control {

        /**
         * Runs the shard's keys on this node. When the claim stops holding, messages wait again. A claim that has
         * stopped holding must never hold again.
         *
         * @param backlogOnly whether only the messages that the previous owner passes on get in, until the next call
         */
        void serve(long fencingToken, BooleanSupplier claimHolds, boolean backlogOnly);

        /** Runs code in the background when the messages that are waiting now have been passed on or given up. */
        void whenPassedOn(Runnable code);

        /**
         * Names the other node that owns the shard. Messages wait until {@link #open}, and {@code onWaiting} runs when
         * the first message begins to wait.
         */
        void routeTo(String node, Runnable onWaiting);

        /** Passes the shard's messages to the named node, for as long as the current connection lasts. */
        void open();

        /** Returns whether any message waits for {@link #open}. */
        boolean awaitsOpening();

        /** Makes the shard's messages wait. */
        void hold();

        /** Returns whether every message that was already being sent when the shard was held has been queued. */
        boolean isDrained();

        /**
         * Holds the shard, and stops each of its processes when that process has handled its messages or has given
         * them back. The processes that are left at the stop time-out are killed.
         *
         * @param backlogKeepsOrder whether all other nodes wait for a backlog. If not, a process gives its messages
         *     back only just before it would be killed
         */
        CompletableFuture<?> handOff(boolean backlogKeepsOrder);

        /**
         * Returns whether the shard is being handed off, and one of its processes has long been in one blocking call.
         */
        boolean isStuck();

        /**
         * Admits held calls to a shard that is being handed off. The shard stays open for such calls from other nodes
         * until the result is run. The result is empty if it is too late to admit calls.
         */
        Optional<Runnable> admit(ClusterMessage.Wanted wanted);

        /** Sends held calls to the node that is handing the shard off. */
        void sendHeld(String node, ClusterMessage.Wanted wanted);

        /** Holds the shard and kills its processes, even during a handoff. Their messages wait with the others. */
        CompletableFuture<?> kill();
    }
}
