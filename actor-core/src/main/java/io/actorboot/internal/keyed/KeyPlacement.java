package io.actorboot.internal.keyed;

import io.actorboot.Address;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.Router;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.spi.Shards;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.spi.Hosting;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Decides which node serves each key of a keyed actor whose keys are spread over a cluster. */
public interface KeyPlacement extends Shards {

    /** The fencing token of a key that must not start on this node. */
    long NOT_HERE = Hosting.NOT_HERE;

    /**
     * Returns the shard of a key. Every node of a cluster must compute the same shard, in every release. It takes the
     * top bits of the hash, because hash maps use the bottom bits.
     */
    static int shardOf(String key) {
        return Hosting.shardOf(key);
    }

    /** Like {@link Ref#offer}. It passes the envelope to a key on this node, to another node, or into a queue. */
    DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner);

    /** Returns the fencing token for a process of the key that starts now, or {@link #NOT_HERE}. */
    long fencingToken(Address.Key key);

    /** Returns the token of each shard that is open for messages on this node, and {@link #NOT_HERE} for the others. */
    List<Long> servedTokens();

    /** Like {@link Router#locate}. */
    @Nullable
    Ref locate(Address address);

    /** Returns how many messages wait for a node to serve their key. */
    int waiting();

    /** Returns whether a message waits. */
    boolean hasWork();

    /** Like {@link Router#end}. */
    void end(BiConsumer<Lane, Envelope> sink);
}
