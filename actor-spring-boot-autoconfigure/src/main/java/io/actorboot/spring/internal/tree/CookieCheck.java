package io.actorboot.spring.internal.tree;

import io.actorboot.ActorNode;
import io.actorboot.remote.Network;
import io.actorboot.remote.PeerInfo;
import io.actorboot.spi.NodeSpi;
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
import org.slf4j.Logger;

/**
 * Finds out whether this node is cut off because its cookie is wrong. Such a node leaves all keys and singletons to
 * the other nodes, which could not reach them here.
 *
 * <p>A refusal shows only that two cookies differ. In a cluster, the cookie counts as wrong if more nodes refuse it
 * than share it. In a tie, the side of the node that registered first is right, so that a new node with a wrong cookie
 * does not take the serving node down with it. Outside a cluster, the cookie counts as wrong if a node refuses it and
 * no node is connected.
 *
 * <p>Nodes connect on first use. So a node that has no connection, or has been refused, dials the other nodes itself.
 */
final class CookieCheck {

    private static final long DIAL_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(5);
    private static final int MAX_DIALLED = 100;
    /** How long a check waits for the nodes that it dials. A check must be quicker than a probe of Kubernetes. */
    static final int WAIT_MILLIS = 200;

    static final int WAIT_MILLIS_AT_START = 1_000;

    private final ActorNode node;
    private final AtomicLong nextDialAt = new AtomicLong(System.nanoTime());

    /** The nodes of the cluster, as they were when the cluster last answered. */
    private volatile List<String> oldestFirst = List.of();

    private volatile boolean isWrong;

    CookieCheck(ActorNode node) {
        this.node = node;
    }

    /** Checks the cookie of a node in a cluster, and makes the node serve or not serve accordingly. */
    void updatePlacement(long waitMillis) {
        if (!ClusterSpi.of(node).isShared()) {
            return;
        }
        Optional<String> problem = problem(waitMillis);
        if (problem.isPresent() != isWrong) {
            isWrong = problem.isPresent();
            ClusterSpi.of(node).setServesNothing(isWrong);
            Logger log = NodeSpi.of(node).logger("io.actorboot.Cluster");
            problem.ifPresentOrElse(
                    text -> log.error("{} serves no keys and no singletons. It {}.", node.name(), text),
                    () -> log.info(
                            "{} serves keys and singletons again, because its cookie counts as right", node.name()));
        }
    }

    /** Blocks briefly if it dials. */
    Optional<String> problem() {
        return problem(WAIT_MILLIS);
    }

    private Optional<String> problem(long waitMillis) {
        if (node.network().mode() == Network.Mode.DISABLED) {
            return Optional.empty();
        }
        if (node.network().peers().isEmpty() || !refusingNodes().isEmpty()) {
            // A refusal that has only been forgotten must not make the cookie count as right.
            dial(isWrong && refusingNodes().isEmpty(), waitMillis);
        }
        List<String> refusing = refusingNodes();
        return refusing.isEmpty() || !isOutnumberedBy(refusing)
                ? Optional.empty()
                : Optional.of("cannot reach its peers, because its cookie is refused by " + String.join(", ", refusing)
                        + ". Give all nodes the same actor.network.cookie");
    }

    private boolean isOutnumberedBy(List<String> refusing) {
        List<String> connected =
                node.network().peers().stream().map(PeerInfo::name).toList();
        if (!ClusterSpi.of(node).isShared()) {
            return connected.isEmpty();
        }
        ClusterSpi.of(node).status().ifPresent(status -> oldestFirst = membersOf(status));
        List<String> members = oldestFirst;
        long against = members.stream().filter(refusing::contains).count();
        long sharing = 1 + members.stream().filter(connected::contains).count();
        return against > sharing || (against == sharing && refusing.contains(members.getFirst()));
    }

    private static List<String> membersOf(ClusterStatus status) {
        return status.voters().isEmpty()
                ? status.nodes().stream().map(ClusterStatus.Node::name).toList()
                : status.voters();
    }

    private List<String> refusingNodes() {
        return NetworkSpi.of(node).lostNodes().stream()
                .filter(LostNode::refusesCookie)
                .map(LostNode::name)
                .sorted()
                .toList();
    }

    private void dial(boolean atOnce, long waitMillis) {
        long due = nextDialAt.get();
        List<String> members = ClusterSpi.of(node).isShared() ? node.cluster().nodes() : List.of();
        List<String> others = Stream.concat(members.stream(), refusingNodes().stream())
                .filter(other -> !other.equals(node.name()))
                .distinct()
                .limit(MAX_DIALLED)
                .toList();
        long now = System.nanoTime();
        if (!others.isEmpty()
                && (atOnce || now - due >= 0)
                && nextDialAt.compareAndSet(due, now + DIAL_INTERVAL_NANOS)) {
            CompletableFuture.allOf(
                            others.stream().map(NetworkSpi.of(node)::dial).toArray(CompletableFuture<?>[]::new))
                    .completeOnTimeout(null, waitMillis, TimeUnit.MILLISECONDS)
                    .join();
        }
    }
}
