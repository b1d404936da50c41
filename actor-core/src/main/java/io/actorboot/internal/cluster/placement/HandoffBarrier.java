package io.actorboot.internal.cluster.placement;

import io.actorboot.ActorNode;
import io.actorboot.Cancellable;
import io.actorboot.internal.cluster.reconcile.ClusterEventLoop;
import io.actorboot.internal.cluster.reconcile.Reconciler;
import io.actorboot.remote.PeerInfo;
import io.actorboot.spi.transport.ClusterMessage;
import io.actorboot.spi.transport.NetworkSpi;
import io.actorboot.spi.transport.Stack;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * Makes sure that no message is still on its way to this node for something that the node is giving up. This node
 * announces the handoff to every connected node. Each of those nodes stops sending, and then answers on every link, so
 * its answers arrive behind its last messages. This class also answers the announcements of other nodes.
 */
public final class HandoffBarrier implements Reconciler {

    /** The subject of the announcement that a closing node makes for its application roles. */
    public static final String ROLES = "";

    private static final long TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    private final ClusterEventLoop loop;
    private final Map<String, Subject> subjects = new HashMap<>();
    private final Map<Long, Round> rounds = new LinkedHashMap<>();
    private long lastRound;

    public HandoffBarrier(ClusterEventLoop loop) {
        this.loop = loop;
    }

    public void register(String name, Subject subject) {
        subjects.put(name, subject);
    }

    void unregister(String name) {
        subjects.remove(name);
    }

    /**
     * Announces a handoff. Runs {@code then} when every node has answered on all links or has disconnected, or after
     * one second.
     */
    public void announce(String subject, Map<Integer, Long> claims, Runnable then) {
        announce(subject, claims, ClusterMessage.Wanted.NO_CALLS, then);
    }

    void announce(String subject, Map<Integer, Long> claims, ClusterMessage.Wanted wanted, Runnable then) {
        long number = ++lastRound;
        Map<String, Integer> answers = new HashMap<>();
        for (PeerInfo peer : loop.node.network().peers()) {
            if (peer.stack().equals(Stack.NATIVE)) {
                answers.put(peer.name(), 0);
                NetworkSpi.of(loop.node)
                        .tell(peer.name(), 0, new ClusterMessage.Retiring(number, subject, claims, wanted));
            }
        }
        rounds.put(number, new Round(answers, then, loop.schedule(TIMEOUT_NANOS, answers::clear)));
        loop.wakeUp();
    }

    @Override
    public void onMessage(String node, ClusterMessage message) {
        if (message instanceof ClusterMessage.Retiring request) {
            Subject subject = subjects.get(request.subject());
            answerWhen(subject == null ? () -> true : subject.retire(node, request), node, request);
        } else if (message instanceof ClusterMessage.Cleared answer) {
            Round round = rounds.get(answer.number());
            if (round != null) {
                round.answers().computeIfPresent(node, (same, count) -> count + 1 >= answer.of() ? null : count + 1);
            }
        }
    }

    private void answerWhen(BooleanSupplier isDrained, String node, ClusterMessage.Retiring request) {
        if (isDrained.getAsBoolean()) {
            answer(loop.node, node, request);
        } else {
            loop.schedule(POLL_NANOS, () -> answerWhen(isDrained, node, request));
        }
    }

    /** Safe on any thread. */
    public static void answer(ActorNode here, String node, ClusterMessage.Retiring request) {
        NetworkSpi network = NetworkSpi.of(here);
        for (int link = 0; link < network.links(); link++) {
            network.tell(node, link, new ClusterMessage.Cleared(request.number(), network.links()));
        }
    }

    @Override
    public void reconcile() {
        for (Map.Entry<Long, Round> entry : List.copyOf(rounds.entrySet())) {
            Round round = entry.getValue();
            round.answers().keySet().removeIf(node -> !isConnected(node));
            if (round.answers().isEmpty()) {
                rounds.remove(entry.getKey());
                round.timer().cancel();
                loop.execute(round.then());
            }
        }
    }

    boolean isConnected(String node) {
        return loop.node.network().node(node).connection().isPresent();
    }

    @Override
    public boolean hasHandedOver() {
        return rounds.isEmpty();
    }

    /** Something that another node can give up: the shards of a keyed actor, or the node's roles. */
    public interface Subject {

        /** Stops sending to the node. The result becomes true when no message is still being sent. */
        BooleanSupplier retire(String node, ClusterMessage.Retiring request);
    }

    /** One announcement. {@code answers} counts the answers of each node that has not yet answered on all links. */
    private record Round(Map<String, Integer> answers, Runnable then, Cancellable timer) {}
}
