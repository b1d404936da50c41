package io.actorboot.internal.cluster.reconcile;

import static java.util.Objects.requireNonNull;

import io.actorboot.spi.cluster.Store;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The keys that this node wants to have in the store under its lease. Reconcilers call {@link #put} and {@link
 * #remove}, which only record what is wanted. After each round of the event loop, this class compares the wanted keys
 * with the view and writes the difference. One transaction is in flight at a time, and writes are repeated until the
 * view agrees.
 *
 * <ol>
 *   <li>This node owns a key only when the view shows the key under the current lease.
 *   <li>If the deletion of a key may be in flight, this node no longer owns the key, even if the key is wanted again.
 *       The key is deleted and then created again.
 *   <li>No other key is created before the node's own key, which reserves the node's name.
 * </ol>
 */
public final class LeasedKeys {

    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private final ClusterEventLoop loop;
    private final String nodeKey;
    private final Map<String, String> wanted = new LinkedHashMap<>();
    private final Set<String> ranked = new HashSet<>();

    /** The keys that the view shows under the current lease. */
    private final Set<String> present = new LinkedHashSet<>();

    /** The present keys that must be deleted. */
    private final Set<String> deleting = new HashSet<>();

    /** The latest transaction, until the view has shown its outcome. */
    private List<Store.Write> inFlight = List.of();

    private long lease;
    private volatile @Nullable String writeFailure;

    LeasedKeys(ClusterEventLoop loop) {
        this.loop = loop;
        this.nodeKey = loop.keys.nodes + loop.keys.self;
    }

    public void put(String key, String value) {
        wanted.put(key, value);
    }

    /**
     * Like {@link #put}, for a key that is ranked by its creation revision. Two ranked keys of one folder are never
     * created in the same transaction, because they would get the same revision.
     */
    public void putRanked(String key, String value) {
        put(key, value);
        ranked.add(key);
    }

    public void remove(String key) {
        if (wanted.remove(key) != null && present.contains(key)) {
            deleting.add(key); // (2)
        }
        ranked.remove(key);
    }

    /** Returns the validity of the lease if this node owns the key, and null otherwise. */
    public @Nullable LeaseValidity validityOf(String key) {
        LeaseKeeper.HeldLease held = loop.leaseKeeper.current();
        boolean own = held != null
                && held.id == lease
                && present.contains(key) // (1)
                && wanted.containsKey(key)
                && !deleting.contains(key);
        return own ? requireNonNull(held).validity : null;
    }

    /** Safe on any thread. */
    public boolean isRegistered() {
        LeaseKeeper.HeldLease held = loop.leaseKeeper.current();
        Store.Entry entry = loop.view.get(nodeKey);
        return held != null && entry != null && entry.lease() == held.id;
    }

    /** Whether the view shows every update and deletion that this node has made. */
    public boolean isSettled() {
        return deleting.isEmpty()
                && present.stream().allMatch(key -> entryOf(key).value().equals(wanted.get(key)));
    }

    private Store.Entry entryOf(String key) {
        return requireNonNull(loop.view.get(key));
    }

    void onKeyChanged(String key, Store.@Nullable Entry after) {
        if (after != null && lease != 0 && after.lease() == lease) {
            present.add(key);
        } else {
            present.remove(key);
            deleting.remove(key);
        }
        if (inFlight.stream().anyMatch(write -> write.key().equals(key))) {
            inFlight = List.of();
        }
    }

    void reconcile() {
        LeaseKeeper.HeldLease held = loop.leaseKeeper.current();
        if (held == null) {
            return;
        }
        if (held.id != lease) {
            lease = held.id;
            present.clear();
            deleting.clear();
            inFlight = List.of();
        }
        List<Store.Write> writes = inFlight.isEmpty() ? nextWrites() : List.of();
        if (writes.isEmpty() && inFlight.isEmpty()) {
            writeFailure = null;
        } else if (!writes.isEmpty()) {
            loop.whenAnswered(loop.store.commit(writes), (committed, failure) -> {
                if (failure != null) {
                    loop.leaseKeeper.recordFailure(failure);
                }
                retryUnlessSeen(writes, failure != null);
                recordOutcome(failure);
            });
            inFlight = writes; // set last, so that the writes are repeated if nothing waits for their outcome
        }
    }

    /**
     * A store that is full, or that has withdrawn a permission, still renews leases. A failed write is the only sign of
     * such a problem.
     */
    private void recordOutcome(@Nullable Throwable failure) {
        String before = writeFailure;
        writeFailure = failure == null ? null : "cannot write to " + loop.store + LeaseKeeper.causeOf(failure);
        if (before == null && writeFailure != null) {
            loop.log.warn("{} {}", loop.node.name(), writeFailure);
        }
    }

    /** Safe on any thread. */
    public Optional<String> problem() {
        return Optional.ofNullable(writeFailure).map(cause -> "this node " + cause);
    }

    /** Every write is conditional, so sending it again does no harm. */
    private void retryUnlessSeen(List<Store.Write> writes, boolean failed) {
        if (inFlight == writes) {
            loop.schedule(
                    failed ? RETRY_NANOS : 10 * RETRY_NANOS,
                    () -> inFlight = inFlight == writes ? List.of() : inFlight);
        }
    }

    private List<Store.Write> nextWrites() {
        List<Store.Write> writes = new ArrayList<>();
        present.stream().filter(key -> !wanted.containsKey(key)).forEach(deleting::add); // (2)
        for (String key : present) {
            Store.Entry entry = entryOf(key);
            String value = deleting.contains(key) ? null : wanted.get(key);
            if (!entry.value().equals(value)) {
                writes.add(new Store.Write(key, entry.modified(), value, value == null ? 0 : lease));
            }
        }
        Set<String> rankedFolders = new HashSet<>();
        wanted.forEach((key, value) -> {
            if ((present.contains(nodeKey) || key.equals(nodeKey)) // (3)
                    && !loop.view.containsKey(key)
                    && (!ranked.contains(key) || rankedFolders.add(StoreKeys.folderOf(key)))) {
                writes.add(new Store.Write(key, 0, value, lease));
            }
        });
        return List.copyOf(writes.subList(0, Math.min(writes.size(), Store.MAX_WRITES)));
    }
}
