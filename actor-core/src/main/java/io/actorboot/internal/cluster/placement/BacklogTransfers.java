package io.actorboot.internal.cluster.placement;

import io.actorboot.internal.cluster.reconcile.ClusterEventLoop;
import io.actorboot.internal.spi.Shards;
import io.actorboot.spi.transport.ClusterMessage;
import io.actorboot.spi.transport.NetworkSpi;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;

/**
 * Tells the other nodes when they may stop holding the messages for the shards that this node has given up.
 *
 * <p>A node is told when its own last message has arrived here, the shard's processes have stopped, and the next owner
 * has received everything that was waiting here. Each node is told by itself, so a slow node delays no other node.
 */
final class BacklogTransfers {
    private final ClusterEventLoop loop;
    private final HandoffBarrier barrier;
    private final String name;
    private final Shards shards;
    private final IntFunction<Optional<String>> remoteOwnerOf;

    /** The transfers whose messages have been sent, but may not have arrived. */
    private final List<Transfer> sent = new ArrayList<>();

    private int unfinished;

    BacklogTransfers(
            ClusterEventLoop loop,
            HandoffBarrier barrier,
            String name,
            Shards shards,
            IntFunction<Optional<String>> remoteOwnerOf) {
        this.loop = loop;
        this.barrier = barrier;
        this.name = name;
        this.shards = shards;
        this.remoteOwnerOf = remoteOwnerOf;
    }

    /**
     * Records that a node holds its messages for a shard. The future completes when this node has given up the shard.
     */
    void add(String holdingNode, int shard, CompletableFuture<?> released) {
        unfinished++;
        Runnable passedOn = () -> loop.execute(() -> {
            sent.add(new Transfer(holdingNode, shard));
            if (sent.size() == 1) {
                // The transfers that end in the same round share their messages.
                loop.execute(this::confirmSent);
            }
        });
        var unused = released.thenRun(() -> shards.shard(shard).whenPassedOn(passedOn));
    }

    private void confirmSent() {
        Map<String, List<Transfer>> byOwner = new TreeMap<>();
        for (Transfer transfer : sent) {
            String owner = remoteOwnerOf.apply(transfer.shard).orElse(loop.node.name());
            byOwner.computeIfAbsent(owner, any -> new ArrayList<>()).add(transfer);
        }
        sent.clear();
        byOwner.forEach((owner, transfers) -> {
            if (owner.equals(loop.node.name()) || !barrier.isConnected(owner)) {
                finish(transfers);
            } else {
                barrier.flush(name, owner, () -> {
                    NetworkSpi.of(loop.node).rerouteCalls(owner, barrier::knowsBacklogs);
                    finish(transfers);
                });
            }
        });
    }

    private void finish(List<Transfer> transfers) {
        Map<String, Set<Integer>> byNode = new TreeMap<>();
        transfers.forEach(each ->
                byNode.computeIfAbsent(each.holdingNode, any -> new TreeSet<>()).add(each.shard));
        byNode.forEach((node, passed) -> {
            if (barrier.knowsBacklogs(node)) {
                NetworkSpi.of(loop.node).tell(node, 0, new ClusterMessage.BacklogPassed(name, passed));
            }
        });
        unfinished -= transfers.size();
    }

    boolean isDone() {
        return unfinished == 0;
    }

    private record Transfer(String holdingNode, int shard) {}
}
