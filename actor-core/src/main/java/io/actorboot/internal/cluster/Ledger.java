package io.actorboot.internal.cluster;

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
 * The keys that this node wants to have under its lease. It writes until the view agrees.
 *
 * <ol>
 *   <li>A key is this node's only when the view shows it under the present lease.
 *   <li>A key whose deletion may be on its way is never this node's again, even if it is wanted: it is made anew.
 *   <li>Nothing else is written before the node has its name.
 * </ol>
 */
final class Ledger {

    private static final long RETRY = TimeUnit.MILLISECONDS.toNanos(200);

    private final Agent agent;
    private final String nodeKey;
    private final Map<String, String> wanted = new LinkedHashMap<>();
    private final Set<String> ranked = new HashSet<>();

    /** The keys under the lease, and those of them that are to go. */
    private final Set<String> present = new LinkedHashSet<>();

    private final Set<String> doomed = new HashSet<>();

    /** The latest transaction, until the view has shown its outcome. */
    private List<Store.Write> sent = List.of();

    private long lease;
    private volatile @Nullable String refusal;

    Ledger(Agent agent) {
        this.agent = agent;
        this.nodeKey = agent.paths.nodes + agent.paths.self;
    }

    void want(String key, String value) {
        wanted.put(key, value);
    }

    /** The same for a key that must not share its revision with another of its folder. */
    void wantRanked(String key, String value) {
        want(key, value);
        ranked.add(key);
    }

    void drop(String key) {
        if (wanted.remove(key) != null && present.contains(key)) {
            doomed.add(key); // (2)
        }
        ranked.remove(key);
    }

    /** Set if the key is this node's now. */
    @Nullable
    Tenure tenureOf(String key) {
        Tenancy.Held held = agent.tenancy.current();
        boolean own = held != null
                && held.id == lease
                && present.contains(key) // (1)
                && wanted.containsKey(key)
                && !doomed.contains(key);
        return own ? requireNonNull(held).tenure : null;
    }

    /** Safe on any thread. */
    boolean isRegistered() {
        Tenancy.Held held = agent.tenancy.current();
        Store.Entry entry = agent.view.get(nodeKey);
        return held != null && entry != null && entry.lease() == held.id;
    }

    /** Whether the view shows all that this node has written or given up. */
    boolean isSettled() {
        return doomed.isEmpty()
                && present.stream().allMatch(key -> entryOf(key).value().equals(wanted.get(key)));
    }

    private Store.Entry entryOf(String key) {
        return requireNonNull(agent.view.get(key));
    }

    void changed(String key, Store.@Nullable Entry after) {
        if (after != null && lease != 0 && after.lease() == lease) {
            present.add(key);
        } else {
            present.remove(key);
            doomed.remove(key);
        }
        if (sent.stream().anyMatch(write -> write.key().equals(key))) {
            sent = List.of();
        }
    }

    void review() {
        Tenancy.Held held = agent.tenancy.current();
        if (held == null) {
            return;
        }
        if (held.id != lease) {
            lease = held.id;
            present.clear();
            doomed.clear();
            sent = List.of();
        }
        List<Store.Write> writes = sent.isEmpty() ? due() : List.of();
        if (writes.isEmpty() && sent.isEmpty()) {
            refusal = null;
        } else if (!writes.isEmpty()) {
            sent = writes;
            var unused = agent.store.commit(writes).whenComplete((made, failure) -> {
                if (failure != null) {
                    agent.tenancy.failed(failure);
                }
                agent.execute(() -> {
                    noteOutcome(failure);
                    retryUnlessSeen(writes, failure != null);
                });
            });
        }
    }

    /** A store that is full, or has withdrawn a right, still renews leases. So nothing else would show that. */
    private void noteOutcome(@Nullable Throwable failure) {
        String before = refusal;
        refusal = failure == null ? null : "cannot write to " + agent.store + Tenancy.causeOf(failure);
        if (before == null && refusal != null) {
            agent.log.warn("{} {}", agent.node.name(), refusal);
        }
    }

    /** Safe on any thread. */
    Optional<String> trouble() {
        return Optional.ofNullable(refusal).map(cause -> "this node " + cause);
    }

    /** Each write is conditional, so it does no harm to send one again. */
    private void retryUnlessSeen(List<Store.Write> writes, boolean failed) {
        if (sent == writes) {
            agent.after(failed ? RETRY : 10 * RETRY, () -> sent = sent == writes ? List.of() : sent);
        }
    }

    private List<Store.Write> due() {
        List<Store.Write> writes = new ArrayList<>();
        present.stream().filter(key -> !wanted.containsKey(key)).forEach(doomed::add); // (2)
        for (String key : present) {
            Store.Entry entry = entryOf(key);
            String value = doomed.contains(key) ? null : wanted.get(key);
            if (!entry.value().equals(value)) {
                writes.add(new Store.Write(key, entry.modified(), value, value == null ? 0 : lease));
            }
        }
        Set<String> rankedFolders = new HashSet<>();
        wanted.forEach((key, value) -> {
            if ((present.contains(nodeKey) || key.equals(nodeKey)) // (3)
                    && !agent.view.containsKey(key)
                    && (!ranked.contains(key) || rankedFolders.add(Paths.folderOf(key)))) {
                writes.add(new Store.Write(key, 0, value, lease));
            }
        });
        return List.copyOf(writes.subList(0, Math.min(writes.size(), Store.MAX_WRITES)));
    }
}
