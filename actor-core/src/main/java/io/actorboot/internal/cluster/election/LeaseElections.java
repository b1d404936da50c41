package io.actorboot.internal.cluster.election;

import static java.util.Objects.requireNonNull;

import io.actorboot.Address;
import io.actorboot.internal.cluster.reconcile.ClusterEventLoop;
import io.actorboot.internal.cluster.reconcile.LeaseValidity;
import io.actorboot.internal.cluster.reconcile.StoreKeys;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.cluster.Store;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Elections through the store. Each candidate has a key under its node's lease, and the candidate with the oldest key
 * leads. The term is the revision that created that key, so terms only grow. When a leader's key disappears, the next
 * candidate leads without sending a request.
 */
public final class LeaseElections implements Elections {

    private final ClusterEventLoop loop;
    private final Map<String, List<Address.Pid>> rankings = new HashMap<>();

    public LeaseElections(ClusterEventLoop loop) {
        this.loop = loop;
    }

    private static String keyOf(String election, Address.Pid candidate) {
        return election + StoreKeys.escape(candidate.toString());
    }

    @Override
    public void enter(String election, Address.Pid candidate, String value) {
        loop.leasedKeys.putRanked(keyOf(election, candidate), value);
    }

    @Override
    public void withdraw(String election, Address.Pid candidate) {
        loop.leasedKeys.remove(keyOf(election, candidate));
        rankings.remove(election);
    }

    @Override
    public void onKeyChanged(String key, Store.@Nullable Entry before, Store.@Nullable Entry after) {
        rankings.remove(StoreKeys.folderOf(key));
    }

    @Override
    public State stateOf(String election) {
        List<Address.Pid> ranking = rankings.computeIfAbsent(election, this::rank);
        if (ranking.isEmpty()) {
            return State.NONE;
        }
        Address.Pid first = ranking.getFirst();
        String key = keyOf(election, first);
        LeaseValidity validity = loop.leasedKeys.validityOf(key);
        boolean leads = validity != null || !first.node().equals(loop.node.name());
        return new State(
                leads ? first : null, requireNonNull(loop.view.get(key)).created(), validity, ranking);
    }

    @Override
    public List<String> namesOf(String kind) {
        return loop.namesOf(kind);
    }

    private List<Address.Pid> rank(String election) {
        return loop.entriesUnder(election).entrySet().stream()
                .sorted(Comparator.comparingLong(entry -> entry.getValue().created()))
                .flatMap(entry ->
                        pidOf(entry.getKey()).filter(pid -> keyOf(election, pid).equals(entry.getKey())).stream())
                .toList();
    }

    private Optional<Address.Pid> pidOf(String key) {
        try {
            return Optional.of(Address.Pid.parse(StoreKeys.lastSegmentOf(key)));
        } catch (IllegalArgumentException e) {
            loop.log.error("The key {} is ignored: it does not end in a pid", Formatting.printable(key));
            return Optional.empty();
        }
    }
}
