package io.actorboot.internal.cluster;

import static java.util.Objects.requireNonNull;

import io.actorboot.Address;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.cluster.Store;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Each candidate has a key under its node's lease, and the oldest key leads. Its revision is the term, which so only
 * grows. A leader that ends costs the next one no request.
 */
final class LeaseElections implements Elections {

    private final Agent agent;
    private final Map<String, List<Address.Pid>> ranks = new HashMap<>();

    LeaseElections(Agent agent) {
        this.agent = agent;
    }

    private static String keyOf(String election, Address.Pid candidate) {
        return election + Paths.escape(candidate.toString());
    }

    @Override
    public void enter(String election, Address.Pid candidate) {
        agent.ledger.wantRanked(keyOf(election, candidate), "");
    }

    @Override
    public void withdraw(String election, Address.Pid candidate) {
        agent.ledger.drop(keyOf(election, candidate));
        ranks.remove(election);
    }

    @Override
    public void changed(String key, Store.@Nullable Entry before, Store.@Nullable Entry after) {
        ranks.remove(Paths.folderOf(key));
    }

    @Override
    public void review() {}

    @Override
    public Standing standing(String election) {
        List<Address.Pid> ranked = ranks.computeIfAbsent(election, this::rank);
        if (ranked.isEmpty()) {
            return Standing.NONE;
        }
        Address.Pid first = ranked.getFirst();
        String key = keyOf(election, first);
        Tenure tenure = agent.ledger.tenureOf(key);
        boolean leads = tenure != null || !first.node().equals(agent.node.name());
        return new Standing(
                leads ? first : null, requireNonNull(agent.view.get(key)).created(), tenure, ranked);
    }

    private List<Address.Pid> rank(String election) {
        return agent.under(election).entrySet().stream()
                .sorted(Comparator.comparingLong(entry -> entry.getValue().created()))
                .flatMap(entry ->
                        pidOf(entry.getKey()).filter(pid -> keyOf(election, pid).equals(entry.getKey())).stream())
                .toList();
    }

    private Optional<Address.Pid> pidOf(String key) {
        try {
            return Optional.of(Address.Pid.parse(Paths.lastOf(key)));
        } catch (IllegalArgumentException e) {
            agent.log.error("The key {} is ignored: it does not end in a pid", Formatting.printable(key));
            return Optional.empty();
        }
    }
}
