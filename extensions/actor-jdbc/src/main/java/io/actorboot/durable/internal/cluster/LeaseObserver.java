package io.actorboot.durable.internal.cluster;

import io.actorboot.durable.internal.cluster.ClusterTables.LeaseRow;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;

/**
 * Finds the leases that have not been renewed for their whole time to live. One thread uses it.
 *
 * <p>A lease's time counts, on this node's monotonic clock, from when this node first saw its present count of
 * renewals. The owner asked for that renewal earlier, and counts from then, so the owner always gives up first.
 */
final class LeaseObserver {

    private final LongSupplier clock;
    private final Map<LeaseRow, Long> firstSeen = new HashMap<>();

    LeaseObserver(LongSupplier clock) {
        this.clock = clock;
    }

    /** Call it with all leases, after they have been read. */
    void observe(List<LeaseRow> leases) {
        long now = clock.getAsLong();
        firstSeen.keySet().retainAll(Set.copyOf(leases));
        leases.forEach(lease -> firstSeen.putIfAbsent(lease, now));
    }

    int size() {
        return firstSeen.size();
    }

    /** Returns the leases that have expired, unless they have been renewed since they were last read. */
    List<LeaseRow> overdue() {
        long now = clock.getAsLong();
        return firstSeen.entrySet().stream()
                .filter(seen ->
                        now - seen.getValue() >= seen.getKey().timeToLive().toNanos())
                .map(Map.Entry::getKey)
                .toList();
    }
}
