package io.actorboot.internal.cluster;

import io.actorboot.ActorNode;
import io.actorboot.Cancellable;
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

/** Has the connected nodes stop sending what this node is giving up, and does the same for them. */
final class Farewells implements Party {

    /** The subject that stands for the roles of a node. */
    static final String ROLES = "";

    private static final long PATIENCE = TimeUnit.SECONDS.toNanos(1);
    private static final long LOOK_AGAIN = TimeUnit.MILLISECONDS.toNanos(1);

    private final Agent agent;
    private final Map<String, Subject> subjects = new HashMap<>();
    private final Map<Long, Round> rounds = new LinkedHashMap<>();
    private long announced;

    Farewells(Agent agent) {
        this.agent = agent;
    }

    void listen(String name, Subject subject) {
        subjects.put(name, subject);
    }

    void ignore(String name) {
        subjects.remove(name);
    }

    /** Runs the code once each has answered on all links or is cut off, or after a second. */
    void announce(String subject, Map<Integer, Long> claims, Runnable then) {
        announce(subject, claims, ClusterMessage.Wanted.NO_CALLS, then);
    }

    void announce(String subject, Map<Integer, Long> claims, ClusterMessage.Wanted wanted, Runnable then) {
        long number = ++announced;
        Map<String, Integer> answers = new HashMap<>();
        for (PeerInfo peer : agent.node.network().peers()) {
            if (peer.stack().equals(Stack.NATIVE)) {
                answers.put(peer.name(), 0);
                NetworkSpi.of(agent.node)
                        .tell(peer.name(), 0, new ClusterMessage.Retiring(number, subject, claims, wanted));
            }
        }
        rounds.put(number, new Round(answers, then, agent.after(PATIENCE, answers::clear)));
        agent.nudge();
    }

    @Override
    public void heard(String node, ClusterMessage message) {
        if (message instanceof ClusterMessage.Retiring request) {
            retiring(node, request);
        } else if (message instanceof ClusterMessage.Cleared answer) {
            cleared(node, answer);
        }
    }

    private void cleared(String node, ClusterMessage.Cleared answer) {
        Round round = rounds.get(answer.number());
        if (round != null) {
            round.answers().computeIfPresent(node, (same, count) -> count + 1 >= answer.of() ? null : count + 1);
        }
    }

    private void retiring(String node, ClusterMessage.Retiring request) {
        Subject subject = subjects.get(request.subject());
        answerWhen(subject == null ? () -> true : subject.retire(node, request), node, request);
    }

    private void answerWhen(BooleanSupplier still, String node, ClusterMessage.Retiring request) {
        if (still.getAsBoolean()) {
            answer(agent.node, node, request);
        } else {
            agent.after(LOOK_AGAIN, () -> answerWhen(still, node, request));
        }
    }

    /** Safe on any thread. */
    static void answer(ActorNode here, String node, ClusterMessage.Retiring request) {
        NetworkSpi network = NetworkSpi.of(here);
        for (int link = 0; link < network.links(); link++) {
            network.tell(node, link, new ClusterMessage.Cleared(request.number(), network.links()));
        }
    }

    @Override
    public void review() {
        for (Map.Entry<Long, Round> entry : List.copyOf(rounds.entrySet())) {
            Round round = entry.getValue();
            round.answers()
                    .keySet()
                    .removeIf(
                            node -> agent.node.network().node(node).connection().isEmpty());
            if (round.answers().isEmpty()) {
                rounds.remove(entry.getKey());
                round.timer().cancel();
                agent.execute(round.then());
            }
        }
    }

    @Override
    public boolean hasHandedOver() {
        return rounds.isEmpty();
    }

    /** What another node can give up. */
    interface Subject {

        /** Sends no more to the node. The result says when nothing is on its way out. */
        BooleanSupplier retire(String node, ClusterMessage.Retiring request);
    }

    /** The answers are counted for each node that still owes some. */
    private record Round(Map<String, Integer> answers, Runnable then, Cancellable timer) {}
}
