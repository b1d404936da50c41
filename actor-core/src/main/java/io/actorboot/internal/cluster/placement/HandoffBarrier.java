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
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes sure that no message is still on its way to this node for something that the node is giving up. This node
 * announces the handoff to every connected node. Each of those nodes stops sending, and then answers on every link, so
 * its answers arrive behind its last messages. This class also answers the announcements of other nodes.
 */
public final class HandoffBarrier implements Reconciler {

    /** The subject of the announcement that a closing node makes for its application roles. */
    public static final String ROLES = "";

    private static final long TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** How long a closing node waits for a late answer, and how long a node may take to read a backlog. */
    private static final long LONG_TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(5);

    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    private final ClusterEventLoop loop;
    private final Map<String, Subject> subjects = new HashMap<>();
    private final Map<Long, Round> rounds = new LinkedHashMap<>();

    /** What each connected node has said in its last answer. */
    private final Map<String, Boolean> knowBacklogs = new HashMap<>();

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
        announce(subject, claims, ClusterMessage.Wanted.NO_CALLS, null, then);
    }

    /** If {@code onAnswer} is given, the nodes wait for a backlog, and it gets each node that answers, however late. */
    void announce(
            String subject,
            Map<Integer, Long> claims,
            ClusterMessage.Wanted wanted,
            @Nullable Consumer<String> onAnswer,
            Runnable then) {
        List<String> nodes = loop.node.network().peers().stream()
                .filter(peer -> peer.stack().equals(Stack.NATIVE))
                .map(PeerInfo::name)
                .toList();
        var request = new ClusterMessage.Retiring(++lastRound, subject, claims, wanted, onAnswer != null);
        begin(request, nodes, 0, new Round(onAnswer, then, TIMEOUT_NANOS));
    }

    /** Runs {@code then} when the node has received all that this node has sent to it, or has disconnected. */
    void flush(String subject, String node, Runnable then) {
        int links = NetworkSpi.of(loop.node).links();
        AtomicInteger left = new AtomicInteger(links);
        Runnable linkFlushed = () -> {
            if (left.decrementAndGet() == 0) {
                then.run();
            }
        };
        for (int link = 0; link < links; link++) {
            var request =
                    new ClusterMessage.Retiring(++lastRound, subject, Map.of(), ClusterMessage.Wanted.NO_CALLS, false);
            begin(request, List.of(node), link, new Round(null, linkFlushed, LONG_TIMEOUT_NANOS));
        }
    }

    private void begin(ClusterMessage.Retiring request, List<String> nodes, int link, Round round) {
        for (String node : nodes) {
            round.answers.put(node, 0);
            NetworkSpi.of(loop.node).tell(node, link, request);
        }
        rounds.put(request.number(), round);
        loop.wakeUp();
    }

    /** Returns whether a node that has answered is recent enough to wait for a backlog. */
    boolean knowsBacklogs(String node) {
        return knowBacklogs.getOrDefault(node, false);
    }

    boolean allKnowBacklogs() {
        return !knowBacklogs.containsValue(false);
    }

    @Override
    public void onMessage(String node, ClusterMessage message) {
        if (message instanceof ClusterMessage.Retiring request) {
            Subject subject = subjects.get(request.subject());
            answerWhen(subject == null ? () -> true : subject.retire(node, request), node, request);
        } else if (message instanceof ClusterMessage.Cleared answer) {
            knowBacklogs.put(node, answer.knowsBacklogs());
            Round round = rounds.get(answer.number());
            if (round != null) {
                round.count(node, answer.of());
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
            network.tell(node, link, new ClusterMessage.Cleared(request.number(), network.links(), true));
        }
    }

    @Override
    public void reconcile() {
        knowBacklogs.keySet().removeIf(node -> !isConnected(node));
        rounds.values().removeIf(Round::finishIfAnswered);
    }

    boolean isConnected(String node) {
        return loop.node.network().node(node).connection().isPresent();
    }

    @Override
    public boolean hasHandedOver() {
        return rounds.values().stream().allMatch(round -> round.isGivenUp);
    }

    /** Something that another node can give up: the shards of a keyed actor, or the node's roles. */
    public interface Subject {

        /** Stops sending to the node. The result becomes true when no message is still being sent. */
        BooleanSupplier retire(String node, ClusterMessage.Retiring request);
    }

    /** One announcement. */
    private final class Round {
        /** Counts the answers of each node that has not yet answered on all links. */
        final Map<String, Integer> answers = new HashMap<>();

        boolean isGivenUp;

        private final @Nullable Consumer<String> onAnswer;
        private @Nullable Runnable then;
        private Cancellable timer;

        Round(@Nullable Consumer<String> onAnswer, Runnable then, long timeoutNanos) {
            this.onAnswer = onAnswer;
            this.then = then;
            this.timer = loop.schedule(timeoutNanos, this::timeOut);
        }

        void count(String node, int links) {
            Integer count = answers.computeIfPresent(node, (same, before) -> before + 1);
            if (count != null && count >= links) {
                answers.remove(node);
                if (onAnswer != null) {
                    onAnswer.accept(node);
                }
            }
        }

        private void timeOut() {
            if (onAnswer == null) {
                answers.clear();
            } else if (!answers.isEmpty()) {
                goOn();
                timer = loop.schedule(LONG_TIMEOUT_NANOS - TIMEOUT_NANOS, () -> isGivenUp = true);
            }
        }

        boolean finishIfAnswered() {
            answers.keySet().removeIf(node -> !isConnected(node));
            if (answers.isEmpty()) {
                timer.cancel();
                goOn();
            }
            return answers.isEmpty();
        }

        private void goOn() {
            if (then != null) {
                loop.execute(then);
                then = null;
            }
        }
    }
}
