package io.actorboot.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.internal.spi.Shards;
import io.actorboot.spi.cluster.Store;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A shard belongs to the host that scores highest for it. Every node finds the same from the list of hosts, so nobody
 * coordinates, and a host that comes or goes moves only the shards that it wins or had.
 */
final class ShardOwners implements Owners {

    private final Agent agent;
    private final String hosts;
    private final String claim;
    private final List<String> keys;
    private List<String> contenders = List.of();
    private List<String> winners = List.of();
    private boolean allLeave;

    ShardOwners(Agent agent, String keyedActor) {
        this.agent = agent;
        this.hosts = agent.paths.folder("hosts", keyedActor);
        this.claim = new Form().add("node", agent.node.name()).toString();
        String folder = agent.paths.folder("shards", keyedActor);
        this.keys = IntStream.range(0, Shards.COUNT)
                .mapToObj(shard -> folder + String.valueOf(1_000 + shard).substring(1))
                .toList();
    }

    @Override
    public void review() {
        agent.ledger.want(
                hosts + agent.paths.self,
                new Form().add("leaving", agent.isLeaving()).toString());
        Map<String, Store.Entry> all = agent.under(hosts);
        allLeave = all.values().stream().allMatch(ShardOwners::isLeaving);
        List<String> now = all.entrySet().stream()
                .filter(host -> allLeave || !isLeaving(host.getValue()))
                .map(host -> Paths.lastOf(host.getKey()))
                .toList();
        if (!now.equals(contenders)) {
            contenders = now;
            winners = winnersAmong(now);
        }
    }

    private static boolean isLeaving(Store.Entry host) {
        return Form.field(host.value(), "leaving").equals("true");
    }

    /** Returns the host of each shard, or nothing if there is no host. A tie goes to the first name. */
    static List<String> winnersAmong(List<String> hosts) {
        String[] winners = new String[hosts.isEmpty() ? 0 : Shards.COUNT];
        long[] best = new long[winners.length];
        for (String host : new TreeSet<>(hosts)) {
            long hash = hashOf(host);
            for (int shard = 0; shard < winners.length; shard++) {
                long score = score(hash, shard);
                if (winners[shard] == null || score > best[shard]) {
                    winners[shard] = host;
                    best[shard] = score;
                }
            }
        }
        return List.of(winners);
    }

    private boolean wins(int shard) {
        return !winners.isEmpty() && winners.get(shard).equals(agent.node.name());
    }

    /** FNV-1a. This and the score are part of the format: nodes that differed would both wait for a shard. */
    private static long hashOf(String node) {
        long hash = 0xCBF29CE484222325L;
        for (byte part : node.getBytes(UTF_8)) {
            hash = (hash ^ (part & 0xFF)) * 0x100000001B3L;
        }
        return hash;
    }

    /** SplitMix64. */
    private static long score(long node, int shard) {
        long mixed = node + (shard + 1) * 0x9E3779B97F4A7C15L;
        mixed = (mixed ^ (mixed >>> 30)) * 0xBF58476D1CE4E5B9L;
        mixed = (mixed ^ (mixed >>> 27)) * 0x94D049BB133111EBL;
        return mixed ^ (mixed >>> 31);
    }

    @Override
    public @Nullable Claim claimOn(int shard) {
        Store.Entry entry = agent.view.get(keys.get(shard));
        return entry == null
                ? null
                : new Claim(Form.field(entry.value(), "node"), entry.created(), agent.ledger.tenureOf(keys.get(shard)));
    }

    /** When all hosts are closing, each keeps what it has. */
    @Override
    public boolean belongsHere(int shard) {
        Claim held = allLeave ? claimOn(shard) : null;
        return held == null ? wins(shard) : held.tenure() != null;
    }

    @Override
    public void seek(int shard) {
        agent.ledger.want(keys.get(shard), claim);
    }

    @Override
    public void release(int shard) {
        agent.ledger.drop(keys.get(shard));
    }

    @Override
    public void close() {
        agent.ledger.drop(hosts + agent.paths.self);
        keys.forEach(agent.ledger::drop);
    }
}
