package io.actorboot.internal.cluster.placement;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.internal.cluster.reconcile.ClusterEventLoop;
import io.actorboot.internal.cluster.reconcile.KeyValueCodec;
import io.actorboot.internal.cluster.reconcile.StoreKeys;
import io.actorboot.internal.spi.Shards;
import io.actorboot.spi.cluster.ClusterStatus;
import io.actorboot.spi.cluster.Store;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Assigns shards by rendezvous hashing. A host is a node that runs the keyed actor, and each shard belongs to the host
 * with the highest score for the shard. Every node computes the same result from the list of hosts, so no node has to
 * coordinate. When a host joins or leaves, only the shards that it wins or owned move.
 */
public final class ShardOwnership implements Ownership {

    private final ClusterEventLoop loop;
    private final DurabilityCheck durability;
    private final String hostsFolder;
    private final String claimValue;
    private final List<String> keys;

    /** Each round looks at every shard's claim, and all the claims of one node have the same text. */
    private final Map<String, String> nodeByClaimValue = new HashMap<>();

    private List<String> contenders = List.of();
    private List<String> winners = List.of();
    private boolean allLeaving;

    public ShardOwnership(ClusterEventLoop loop, String keyedActor, boolean isDurable) {
        this.loop = loop;
        this.durability = new DurabilityCheck(loop, keyedActor, isDurable);
        this.hostsFolder = loop.keys.folder("hosts", keyedActor);
        this.claimValue = new KeyValueCodec().add("node", loop.node.name()).toString();
        this.keys = shardKeysOf(loop, keyedActor);
    }

    private static List<String> shardKeysOf(ClusterEventLoop loop, String keyedActor) {
        String folder = loop.keys.folder("shards", keyedActor);
        return IntStream.range(0, Shards.COUNT)
                .mapToObj(shard -> folder + String.valueOf(1_000 + shard).substring(1))
                .toList();
    }

    /** Reads where the shards of a keyed actor are and belong. This node need not run the keyed actor. */
    public static ClusterStatus.ShardOwners describe(ClusterEventLoop loop, String keyedActor) {
        List<String> winners = winnersAmong(contendersAmong(loop.entriesUnder(loop.keys.folder("hosts", keyedActor))));
        List<String> keys = shardKeysOf(loop, keyedActor);
        List<ClusterStatus.ShardOwner> shards = IntStream.range(0, Shards.COUNT)
                .mapToObj(shard -> {
                    Store.Entry claim = loop.view.get(keys.get(shard));
                    return new ClusterStatus.ShardOwner(
                            claim == null ? null : KeyValueCodec.field(claim.value(), "node"),
                            winners.isEmpty() ? null : winners.get(shard));
                })
                .toList();
        return new ClusterStatus.ShardOwners(keyedActor, shards);
    }

    @Override
    public void refresh() {
        nodeByClaimValue.clear();
        durability.refresh(hostsFolder);
        // Nodes of every release pass over a host that is leaving.
        KeyValueCodec self = new KeyValueCodec().add("leaving", loop.isLeaving() || durability.isBlocked());
        loop.leasedKeys.put(hostsFolder + loop.keys.self, durability.announcement(self));
        Map<String, Store.Entry> all = loop.entriesUnder(hostsFolder);
        allLeaving = areAllLeaving(all);
        List<String> current = contendersAmong(all);
        if (!current.equals(contenders)) {
            contenders = current;
            winners = winnersAmong(current);
        }
    }

    private static List<String> contendersAmong(Map<String, Store.Entry> hosts) {
        boolean allLeaving = areAllLeaving(hosts);
        return hosts.entrySet().stream()
                .filter(host -> allLeaving || !isLeaving(host.getValue()))
                .map(host -> StoreKeys.lastSegmentOf(host.getKey()))
                .toList();
    }

    private static boolean areAllLeaving(Map<String, Store.Entry> hosts) {
        return hosts.values().stream().allMatch(ShardOwnership::isLeaving);
    }

    private static boolean isLeaving(Store.Entry host) {
        return KeyValueCodec.field(host.value(), "leaving").equals("true");
    }

    /**
     * Returns the host of each shard, or an empty list if there are no hosts. A tie goes to the name that sorts first.
     */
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
        return !winners.isEmpty() && winners.get(shard).equals(loop.node.name());
    }

    /**
     * FNV-1a. This hash and the score are part of the store's format: nodes that computed them differently would each
     * wait for the other to take a shard.
     */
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
        String key = keys.get(shard);
        Store.Entry entry = loop.view.get(key);
        if (entry == null) {
            return null;
        }
        String node = nodeByClaimValue.computeIfAbsent(entry.value(), value -> KeyValueCodec.field(value, "node"));
        return new Claim(node, entry.created(), loop.leasedKeys.validityOf(key));
    }

    /** When all hosts are closing, each host keeps the shards that it owns. */
    @Override
    public boolean belongsHere(int shard) {
        Claim held = allLeaving ? claimOn(shard) : null;
        return !durability.isBlocked() && (held == null ? wins(shard) : held.validity() != null);
    }

    @Override
    public void acquire(int shard) {
        loop.leasedKeys.put(keys.get(shard), claimValue);
    }

    @Override
    public void release(int shard) {
        loop.leasedKeys.remove(keys.get(shard));
    }

    @Override
    public void close() {
        loop.leasedKeys.remove(hostsFolder + loop.keys.self);
        keys.forEach(loop.leasedKeys::remove);
    }
}
