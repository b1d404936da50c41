package io.actorboot.spring.internal.tree;

import io.actorboot.ActorNode;
import io.actorboot.remote.Network;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spi.cluster.ClusterStatus;
import io.actorboot.spi.transport.LostNode;
import io.actorboot.spi.transport.NetworkSpi;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/**
 * Finds out whether this node is cut off because its cookie is wrong.
 *
 * <p>A refusal shows only that two cookies differ. So the cookie counts as wrong if some node has refused it, and no
 * node is connected. Nodes connect on first use, and so a node without any connection first dials the other nodes of
 * its cluster, and the nodes that have refused it before. In a cluster of two, the node that registered first counts
 * as right, so that a new node with a wrong cookie does not take the serving node down with it.
 */
final class CookieCheck {

    private static final long DIAL_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(5);
    private static final int MAX_DIALLED = 10;

    private final ActorNode node;
    private final AtomicLong nextDialAt = new AtomicLong(System.nanoTime());

    CookieCheck(ActorNode node) {
        this.node = node;
    }

    /** Blocks for up to a second if it dials. */
    Optional<String> problem() {
        if (isConnected() || node.network().mode() == Network.Mode.DISABLED) {
            return Optional.empty();
        }
        dialIfDue();
        List<String> refusing = refusingNodes();
        return refusing.isEmpty() || isConnected() || isFirstOfTwo()
                ? Optional.empty()
                : Optional.of("reaches no other node, because its cookie is refused by " + String.join(", ", refusing)
                        + ". Give all nodes the same actor.network.cookie");
    }

    private boolean isConnected() {
        return !node.network().peers().isEmpty();
    }

    private List<String> refusingNodes() {
        return NetworkSpi.of(node).lostNodes().stream()
                .filter(LostNode::refusesCookie)
                .map(LostNode::name)
                .sorted()
                .toList();
    }

    private void dialIfDue() {
        long due = nextDialAt.get();
        List<String> members = ClusterSpi.of(node).isShared() ? node.cluster().nodes() : List.of();
        List<String> others = Stream.concat(members.stream(), refusingNodes().stream())
                .filter(other -> !other.equals(node.name()))
                .distinct()
                .limit(MAX_DIALLED)
                .toList();
        long now = System.nanoTime();
        if (!others.isEmpty() && now - due >= 0 && nextDialAt.compareAndSet(due, now + DIAL_INTERVAL_NANOS)) {
            CompletableFuture.allOf(
                            others.stream().map(NetworkSpi.of(node)::dial).toArray(CompletableFuture<?>[]::new))
                    .completeOnTimeout(null, 1, TimeUnit.SECONDS)
                    .join();
        }
    }

    private boolean isFirstOfTwo() {
        return ClusterSpi.of(node)
                .status()
                .map(ClusterStatus::nodes)
                .filter(nodes -> nodes.size() == 2 && nodes.getFirst().name().equals(node.name()))
                .isPresent();
    }
}
