package io.actorboot.spi;

import java.util.List;

/**
 * What has a name on this node at one moment.
 *
 * @param kind what has the name
 * @param fencingTokens if the cluster places the name's processes, the token of each shard, or {@link #NOT_HERE} for a
 *     shard that this node does not serve. A singleton has one shard. The list is empty for any other name
 */
public record Hosting(Kind kind, List<Long> fencingTokens) {

    /** Stands for the token of a shard that this node does not serve. */
    public static final long NOT_HERE = -1;

    /** Returns the shard of a key, from 0 to 255. It is the same on every node and in every release. */
    public static int shardOf(String key) {
        return (key.hashCode() * 0x9E3779B9) >>> 24;
    }

    /** What can have a name. */
    public enum Kind {
        NOTHING,
        PROCESS,
        POOL,
        KEYS
    }
}
