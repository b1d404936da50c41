package io.actorboot.spi.cluster;

import io.actorboot.ActorException;
import io.actorboot.cluster.Coordinator;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One node's connection to a coordinator: keys with revisions, leases, transactions and watches. Safe on any thread.
 * Only {@link #watch} and {@link #close} block. A future fails with an {@link ActorException} when the outcome is not
 * known, and never stays open for long. Its {@code toString} names it in errors.
 */
public interface Store extends AutoCloseable {

    /** The most keys that one transaction may touch. */
    int MAX_WRITES = 64;

    /**
     * Tells the listener of all keys under the prefixes before it returns, and of each change from then on, in order
     * and one call at a time. After an outage it catches up. Call it once.
     *
     * @throws ActorException with the cause, if the coordinator cannot be used
     */
    void watch(List<String> prefixes, Consumer<List<Change>> listener);

    /** Makes a lease. */
    CompletableFuture<Lease> grant();

    /** Lets a lease's time begin anew. The result is false if the lease is gone. */
    CompletableFuture<Boolean> renew(long lease);

    /** Ends a lease, if it is not gone, and deletes its keys in one step. */
    CompletableFuture<?> revoke(long lease);

    /** Makes all of the writes, or none if one's key is not as it expects. The result says which. */
    CompletableFuture<Boolean> commit(List<Write> writes);

    @Override
    void close();

    /** What each {@link Coordinator} is. */
    interface Provider extends Coordinator {

        /** Returns a store, which has not connected yet. */
        Store open(String cluster, String node);

        /**
         * Returns whether nodes can compete for keys, as elections and placement need. If not, each has only its own.
         */
        default boolean arbitrates() {
            return true;
        }
    }

    /** A lease, which ends no sooner than its time to live after it was asked for or renewed. */
    record Lease(long id, Duration timeToLive) {

        /** Returns a time to live that a user has asked for, or throws {@link IllegalArgumentException}. */
        public static Duration check(Duration timeToLive) {
            if (timeToLive.toNanosPart() != 0 || timeToLive.toSeconds() < 2 || timeToLive.toSeconds() > 3_600) {
                throw new IllegalArgumentException(
                        "a lease lasts 2 to 3,600 whole seconds, not " + timeToLive.toMillis() + " ms");
            }
            return timeToLive;
        }
    }

    /**
     * A key that exists.
     *
     * @param lease the lease that it ends with, or 0
     * @param created the revision that made it
     * @param modified the revision that last wrote it
     */
    record Entry(String value, long lease, long created, long modified) {}

    /** A key as it is now. With no entry, it has been deleted. */
    record Change(String key, @Nullable Entry entry) {}

    /**
     * One part of a transaction.
     *
     * @param expected the revision that last wrote the key, or 0 if it must not exist
     * @param value null to delete it
     */
    record Write(String key, long expected, @Nullable String value, long lease) {}
}
