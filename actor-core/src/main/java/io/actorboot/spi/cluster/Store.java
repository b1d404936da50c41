package io.actorboot.spi.cluster;

import io.actorboot.ActorException;
import io.actorboot.cluster.Coordinator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One node's connection to a coordinator, which offers keys with revisions, leases, transactions and watches. Safe on
 * any thread. Only {@link #watch} and {@link #close} block. Every future completes soon, and fails with an {@link
 * ActorException} if the outcome of the request is unknown. Error messages name the store by its {@code toString}.
 */
public interface Store extends AutoCloseable {

    /** The most keys that one transaction may touch. */
    int MAX_WRITES = 64;

    /**
     * Passes all keys under the prefixes to the listener before it returns. After that, it passes each change, in order
     * and one call at a time. After an outage it catches up. Call this method once.
     *
     * @throws ActorException with the cause, if the coordinator cannot be used
     */
    void watch(List<String> prefixes, Consumer<List<Change>> listener);

    /**
     * Completes when the listener has been told of all changes that were committed before this call. A store whose
     * watch has no noticeable lag returns nothing.
     */
    default Optional<CompletableFuture<?>> catchUp() {
        return Optional.empty();
    }

    /** Makes a lease. */
    CompletableFuture<Lease> grant();

    /** Restarts a lease's time to live. The result is false if the lease no longer exists. */
    CompletableFuture<Boolean> renew(long lease);

    /** Ends a lease, if it still exists, and deletes its keys atomically. */
    CompletableFuture<?> revoke(long lease);

    /**
     * Applies all of the writes, or none if any key does not have its expected revision. The result is true if the
     * writes were applied.
     */
    CompletableFuture<Boolean> commit(List<Write> writes);

    @Override
    void close();

    /** The interface that every {@link Coordinator} implements. */
    interface Provider extends Coordinator {

        /** Returns a store, which has not connected yet. */
        Store open(String cluster, String node);

        /**
         * Returns whether nodes can compete for the same key, which elections and placement need. If they cannot, each
         * node writes only its own keys.
         */
        default boolean arbitrates() {
            return true;
        }
    }

    /** A lease, which lasts at least its time to live from when it was requested or renewed. */
    record Lease(long id, Duration timeToLive) {

        /** Returns the time to live if a user may ask for it, and throws {@link IllegalArgumentException} otherwise. */
        public static Duration check(Duration timeToLive) {
            if (timeToLive.toNanosPart() != 0 || timeToLive.toSeconds() < 2 || timeToLive.toSeconds() > 3_600) {
                throw new IllegalArgumentException(
                        "a lease lasts 2 to 3,600 whole seconds, not " + timeToLive.toMillis() + " ms");
            }
            return timeToLive;
        }
    }

    /**
     * The value and the revisions of a key that exists.
     *
     * @param lease the lease whose end deletes the key, or 0
     * @param created the revision that created the key
     * @param modified the revision that last wrote the key
     */
    record Entry(String value, long lease, long created, long modified) {}

    /** The new state of a key. The entry is null if the key has been deleted. */
    record Change(String key, @Nullable Entry entry) {

        /**
         * Returns the changes that lead from one state to another. A key that has been deleted and created again in
         * between has both changes. Deletions come first, and then the other keys in the order of their creation.
         */
        public static List<Change> between(Map<String, Entry> before, Map<String, Entry> after) {
            List<Change> changes = new ArrayList<>();
            before.forEach((key, entry) -> {
                Entry now = after.get(key);
                if (now == null || now.created() != entry.created() || now.lease() != entry.lease()) {
                    changes.add(new Change(key, null));
                }
            });
            after.entrySet().stream()
                    .filter(pair -> !pair.getValue().equals(before.get(pair.getKey())))
                    .sorted(Comparator.comparingLong(pair -> pair.getValue().created()))
                    .forEach(pair -> changes.add(new Change(pair.getKey(), pair.getValue())));
            return changes;
        }
    }

    /**
     * One write in a transaction.
     *
     * @param expected the revision that last wrote the key, or 0 if the key must not exist
     * @param value the new value, or null to delete the key
     */
    record Write(String key, long expected, @Nullable String value, long lease) {}
}
