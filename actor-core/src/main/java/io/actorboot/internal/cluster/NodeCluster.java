package io.actorboot.internal.cluster;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.ActorContext;
import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Topic;
import io.actorboot.cluster.ApplicationInstance;
import io.actorboot.cluster.Cluster;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.cluster.Election;
import io.actorboot.internal.spi.ShardPlacer;
import io.actorboot.internal.spi.Shards;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.Formatting;
import io.actorboot.remote.Network;
import io.actorboot.remote.Registrar;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spi.cluster.Store;
import io.actorboot.spi.transport.ClusterMessage;
import io.actorboot.spi.transport.NetworkSpi;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The cluster as users and the other modules see it. On a node of its own, it costs nothing until it is used. */
public final class NodeCluster implements Cluster, ClusterSpi, ShardPlacer {

    private final ActorNode node;
    private final ClusterSpec spec;
    private final Consumer<Runnable> applicationChanges;
    private final Choosers choosers;
    private final ConcurrentMap<Candidate, Candidacy> candidacies = new ConcurrentHashMap<>();
    private volatile @Nullable Membership membership;

    /** The consumer takes code that is to run after each change of this node's applications. */
    public NodeCluster(
            ActorNode node, @Nullable ClusterSpec spec, Consumer<Runnable> applicationChanges, Choosers choosers) {
        this.node = node;
        this.spec = requireNonNullElseGet(spec, ClusterSpec::defaults);
        this.applicationChanges = applicationChanges;
        this.choosers = choosers;
    }

    /** Blocks until the coordinator has shown the cluster. Returns it as a registrar, if there is one. */
    public Optional<Registrar> start() {
        NetworkSpi network = NetworkSpi.of(node);
        if (!isShared()) {
            network.onClusterMessage((from, message) -> {
                if (message instanceof ClusterMessage.Retiring request) {
                    Farewells.answer(node, from, request);
                }
            });
            return Optional.empty();
        }
        Network.Mode mode = node.network().mode();
        if (mode == Network.Mode.DISABLED
                || (mode == Network.Mode.HIDDEN && spec.voters().contains(node.name()))) {
            throw new ActorException(node.name() + " cannot take its part in the cluster '" + spec.name()
                    + "' while its network is " + mode + ". Enable that, with a cookie.");
        }
        Membership parts = new Membership(node, spec, true);
        membership = parts;
        open(parts);
        network.onClusterMessage(parts.agent::hear);
        network.onChange(parts.agent::nudge);
        parts.agent.when(() -> true).join();
        parts.herald.topic();
        return spec.coordinator().map(service -> parts.roster);
    }

    private void open(Membership parts) {
        parts.agent.watch();
        if (spec.coordinator().isEmpty()) {
            parts.roster.enrol(List.of());
        }
        applicationChanges.accept(parts.catalogue::noteOwn);
        parts.catalogue.noteOwn();
    }

    private Membership parts() {
        Membership parts = membership;
        return parts != null ? parts : beginAlone();
    }

    private synchronized Membership beginAlone() {
        Membership parts = membership;
        if (parts == null) {
            parts = new Membership(node, spec, false);
            open(parts);
            membership = parts;
        }
        return parts;
    }

    /** Gives the node's shards and singletons to the others. */
    public CompletableFuture<?> handOver() {
        Membership parts = membership;
        return parts == null ? CompletableFuture.completedFuture(true) : parts.handOver();
    }

    /** Ends the lease, for a node that has no process left. */
    public CompletableFuture<?> leave() {
        Membership parts = membership;
        return parts == null ? CompletableFuture.completedFuture(true) : parts.agent.tenancy.close();
    }

    public void disconnect() {
        Membership parts = membership;
        if (parts != null) {
            parts.agent.stop();
        }
    }

    @Override
    public String name() {
        return spec.name();
    }

    @Override
    public List<String> nodes() {
        return parts().roster.nodes();
    }

    @Override
    public Topic topic() {
        return parts().herald.topic();
    }

    @Override
    public List<ApplicationInstance> instances(String application) {
        return List.copyOf(parts().catalogue.of(requireNonNull(application, "application")));
    }

    @Override
    public ActorRef role(String application, String role) {
        return roleOf(application, role, null);
    }

    @Override
    public ActorRef role(String application, String role, String tag) {
        return roleOf(application, role, requireNonNull(tag, "tag"));
    }

    private ActorRef roleOf(String application, String role, @Nullable String tag) {
        Catalogue catalogue = parts().catalogue;
        String label = Checks.name(application, "application name") + "/" + Checks.name(role, "role")
                + (tag == null ? "" : "#" + tag);
        return choosers.of(
                Formatting.printable(label),
                () -> catalogue.pick(application, role, tag),
                "no node runs the application '" + application + "' with the role '" + role + "'"
                        + (tag == null ? "" : ", the tag '" + tag + "'") + " and a weight above 0.");
    }

    @Override
    public void setWeight(String application, int weight) {
        Checks.notNegative(weight, "weight");
        if (node.applications().info(application).isEmpty()) {
            throw new IllegalArgumentException(
                    "no application called '" + application + "' is loaded on " + node.name());
        }
        parts().catalogue.setWeight(application, weight);
    }

    @Override
    public Map<String, Object> config() {
        return parts().configuration.items();
    }

    @Override
    public boolean isShared() {
        return spec.coordinator().isPresent() || !spec.voters().isEmpty();
    }

    @Override
    public Optional<String> problem() {
        if (spec.coordinator().isPresent()) {
            return parts().roster.trouble().or(parts().agent.ledger::trouble);
        }
        return isShared() && parts().elections instanceof VoterElections voters ? voters.trouble() : Optional.empty();
    }

    @Override
    public Election join(ActorContext ctx, String election) {
        Candidate key = new Candidate(ctx.self().address(), Checks.name(election, "name of an election"));
        needArbiter("hold the election '" + election + "'", "");
        Candidacy candidacy = candidacies.get(key);
        if (candidacy == null) {
            candidacy = new Candidacy(parts().agent, parts().elections, election, ctx, () -> candidacies.remove(key));
            candidacies.put(key, candidacy);
            ProcessSpi.of(ctx).onRelease(key, candidacy::leave);
            candidacy.begin();
        }
        return candidacy;
    }

    @Override
    public Registration place(String name, Address.Pid pid, Shards shards) {
        if (shards.count() > 1) {
            needArbiter(
                    "spread the keys of '" + name + "'",
                    " Or switch sharding off for it, so that each node has keys of its own.");
        } else {
            needArbiter("choose a node for the singleton '" + name + "'", "");
        }
        Membership parts = parts();
        boolean coordinated = spec.coordinator().isPresent();
        if (shards.count() > 1 && !coordinated) {
            throw new ActorException("the keys of '" + name + "' cannot be spread by fixed voters: that needs etcd. "
                    + "Use etcd, or switch sharding off for it, so that each node has keys of its own.");
        }
        Owners owners = shards.count() > 1
                ? new ShardOwners(parts.agent, name)
                : new LeaderOwner(parts.agent, parts.elections, name, pid);
        Placement placement = new Placement(parts.agent, parts.farewells, name, owners, shards, coordinated);
        parts.agent.execute(placement::open);
        return placement;
    }

    @Override
    public JobCandidacy joinJob(String job, Optional<String> target) {
        needArbiter("choose a node for the job '" + job + "'", "");
        CronTurns turns = new CronTurns(
                parts().agent,
                parts().elections,
                job,
                target,
                spec.coordinator().isPresent());
        turns.begin();
        return turns;
    }

    private void needArbiter(String task, String otherCure) {
        if (spec.coordinator().orElse(null) instanceof Store.Provider provider && !provider.arbitrates()) {
            throw new ActorException(
                    provider + " cannot " + task + ": that needs etcd. Use etcd for this cluster." + otherCure);
        }
    }

    /** Makes refs that choose their target anew for each message. */
    public interface Choosers {

        /** The label is what errors call it, and the text why a message is refused when there is no target. */
        ActorRef of(String label, Supplier<Optional<ActorRef>> next, String whyNone);
    }

    private record Candidate(Address pid, String election) {}
}
