package io.actorboot.durable.internal.store;

import io.actorboot.spi.Hosting;
import org.jspecify.annotations.Nullable;

/**
 * A process as the tables know it.
 *
 * @param name the name of its component, or its own name
 * @param key its key, or null if it has none
 */
public record ActorId(String name, @Nullable String key) {

    /** Returns the shard of the key, or -1 if there is no key. */
    public int shard() {
        return key == null ? -1 : Hosting.shardOf(key);
    }

    @Override
    public String toString() {
        return "'" + name + "'"
                + (key == null ? "" : "[" + key.replaceAll("[\\p{Cntrl}\\u0085\\u2028\\u2029]", "?") + "]");
    }
}
