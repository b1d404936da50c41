package io.actorboot.durable.internal.relay;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.cluster.Election;
import io.actorboot.durable.internal.json.Fingerprints;
import io.actorboot.spi.NodeSpi;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Chooses one node of a cluster to deliver the outbox messages for a name that several nodes have. Each node that has
 * the name joins an election for it, through a process of its own. Safe on any thread.
 */
final class Candidacies {

    private static final int LONGEST_PLAIN_NAME = 48;

    private final ActorNode node;
    private final String namespace;
    private final Consumer<String> onChange;
    private final Map<String, Candidate> candidates = new ConcurrentHashMap<>();

    Candidacies(ActorNode node, String namespace, Consumer<String> onChange) {
        this.node = node;
        this.namespace = namespace;
        this.onChange = onChange;
    }

    /** Returns whether this node delivers the name's messages now. It becomes a candidate if it is none yet. */
    boolean leads(String name) {
        Candidate added = new Candidate(name);
        Candidate candidate = candidates.putIfAbsent(name, added);
        if (candidate == null) {
            NodeSpi.of(node).execute(added::start);
        }
        Election election = candidate == null ? null : candidate.election;
        return election != null && election.isLeader();
    }

    void withdraw(String name) {
        Candidate candidate = candidates.remove(name);
        if (candidate != null) {
            var unused = candidate.process.thenAccept(process -> node.exit(process, ExitStatus.NORMAL));
        }
    }

    void withdrawAll() {
        candidates.keySet().forEach(this::withdraw);
    }

    private final class Candidate implements Actor {

        final CompletableFuture<ActorRef> process = new CompletableFuture<>();
        volatile @Nullable Election election;
        private final String name;

        Candidate(String name) {
            this.name = name;
        }

        void start() {
            try {
                process.complete(node.spawn(() -> this));
            } catch (ActorException nodeIsClosing) {
                candidates.remove(name, this);
            }
        }

        @Override
        public void onStart(ActorContext ctx) {
            String shortName = name.length() <= LONGEST_PLAIN_NAME ? name : Fingerprints.hash(name.getBytes(UTF_8));
            election = ctx.joinElection("outbox:" + namespace + ":" + shortName);
        }

        @Override
        public void onMessage(ActorContext ctx, Object electionEvent) {
            onChange.accept(name);
        }

        @Override
        public void onStop(ActorContext ctx, ExitStatus status) {
            candidates.remove(name, this);
        }
    }
}
