package io.actorboot.internal.cluster;

import static java.util.Objects.requireNonNull;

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
import io.actorboot.cluster.Group;
import io.actorboot.internal.cluster.election.Candidacy;
import io.actorboot.internal.cluster.election.CronJobCandidacy;
import io.actorboot.internal.cluster.election.VoterElections;
import io.actorboot.internal.cluster.membership.ApplicationCatalog;
import io.actorboot.internal.cluster.placement.HandoffBarrier;
import io.actorboot.internal.cluster.placement.Ownership;
import io.actorboot.internal.cluster.placement.Placement;
import io.actorboot.internal.cluster.placement.ShardOwnership;
import io.actorboot.internal.cluster.placement.SingletonOwnership;
import io.actorboot.internal.cluster.reconcile.Reconciler;
import io.actorboot.internal.spi.GroupDirectory;
import io.actorboot.internal.spi.ShardPlacer;
import io.actorboot.internal.spi.Shards;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.Formatting;
import io.actorboot.remote.Network;
import io.actorboot.remote.Registrar;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spi.cluster.ClusterStatus;
import io.actorboot.spi.cluster.GroupInspector;
import io.actorboot.spi.cluster.Store;
import io.actorboot.spi.transport.ClusterMessage;
import io.actorboot.spi.transport.NetworkSpi;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The cluster as users and the other modules see it. A standalone node creates the cluster's services on first use, so
 * an unused cluster costs nothing.
 */
public final class NodeCluster implements Cluster, ClusterSpi, ShardPlacer {

    private final ActorNode node;
    private final ClusterSpec spec;
    private final Consumer<Runnable> applicationChanges;
    private final RoleRefFactory choosers;
    private final GroupDirectory groups;
    private final ConcurrentMap<Candidate, Candidacy> candidacies = new ConcurrentHashMap<>();
    private final Set<String> durableNames = ConcurrentHashMap.newKeySet();
    private volatile @Nullable ClusterServices services;

    /** {@code applicationChanges} registers a listener that runs after each change of this node's applications. */
    public NodeCluster(
            ActorNode node,
            ClusterSpec spec,
            Consumer<Runnable> applicationChanges,
            RoleRefFactory choosers,
            GroupDirectory groups) {
        this.node = node;
        this.spec = spec;
        this.applicationChanges = applicationChanges;
        this.choosers = choosers;
        this.groups = groups;
    }

    /**
     * Joins the cluster, and blocks until the cluster's keys have been read. Returns a registrar if the cluster has a
     * coordinator.
     */
    public Optional<Registrar> start() {
        NetworkSpi network = NetworkSpi.of(node);
        if (!isShared()) {
            network.onClusterMessage((from, message) -> {
                if (message instanceof ClusterMessage.Retiring request) {
                    HandoffBarrier.answer(node, from, request);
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
        if (!spec.voters().contains(node.name()) && spec.voters().stream().anyMatch(node.name()::equalsIgnoreCase)) {
            NodeSpi.of(node)
                    .logger("io.actorboot.Cluster")
                    .warn(
                            "{} is no voter, because the list of voters {} has its name in another case."
                                    + " Spell both alike.",
                            node.name(),
                            spec.voters());
        }
        if (mode == Network.Mode.HIDDEN
                || !(spec.voters().isEmpty() || spec.voters().contains(node.name()))) {
            groups.markUnlisted();
        }
        ClusterServices cluster = new ClusterServices(node, spec, true);
        services = cluster;
        cluster.loop.execute(() -> cluster.loop.add(new Reconciler() {
            @Override
            public void reconcile() {
                groups.setNodes(spec.voters().isEmpty() ? cluster.directory.nodes() : spec.voters());
            }
        }));
        open(cluster);
        network.onClusterMessage(cluster.loop::receive);
        network.onChange(cluster.loop::wakeUp);
        cluster.loop.whenTrue(() -> true).join();
        cluster.events.topic();
        return spec.coordinator().map(service -> cluster.directory);
    }

    private void open(ClusterServices cluster) {
        cluster.loop.watch();
        if (spec.coordinator().isEmpty()) {
            cluster.directory.startRegistering(List.of());
        }
        applicationChanges.accept(cluster.catalog::publishLocal);
        cluster.catalog.publishLocal();
    }

    private ClusterServices services() {
        ClusterServices cluster = services;
        return cluster != null ? cluster : startStandalone();
    }

    private synchronized ClusterServices startStandalone() {
        ClusterServices cluster = services;
        if (cluster == null) {
            cluster = new ClusterServices(node, spec, false);
            open(cluster);
            services = cluster;
        }
        return cluster;
    }

    /** Hands this node's shards and singletons over to the other nodes. */
    public CompletableFuture<?> handOver() {
        ClusterServices cluster = services;
        return cluster == null ? CompletableFuture.completedFuture(true) : cluster.handOver();
    }

    /** Revokes the lease. Call it when the node has no processes left. */
    public CompletableFuture<?> leave() {
        ClusterServices cluster = services;
        return cluster == null ? CompletableFuture.completedFuture(true) : cluster.loop.leaseKeeper.close();
    }

    public void disconnect() {
        ClusterServices cluster = services;
        if (cluster != null) {
            cluster.loop.stop();
        }
    }

    @Override
    public String name() {
        return spec.name();
    }

    @Override
    public void setServesNothing(boolean servesNothing) {
        services().loop.servesNothing = servesNothing;
        services().loop.wakeUp();
    }

    @Override
    public void checkPublishedMessages(String otherNode) {
        groups.checkPublishedMessages(otherNode);
    }

    @Override
    public void markDurable(String name) {
        durableNames.add(name);
    }

    @Override
    public List<String> nodes() {
        return services().directory.nodes();
    }

    @Override
    public Topic topic() {
        return services().events.topic();
    }

    @Override
    public Group group(String name) {
        return groups.group(name);
    }

    @Override
    public List<ApplicationInstance> instances(String application) {
        return List.copyOf(services().catalog.instancesOf(requireNonNull(application, "application")));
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
        ApplicationCatalog catalog = services().catalog;
        String label = Checks.name(application, "application name") + "/" + Checks.name(role, "role")
                + (tag == null ? "" : "#" + tag);
        return choosers.of(
                Formatting.printable(label),
                () -> catalog.pick(application, role, tag),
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
        services().catalog.setWeight(application, weight);
    }

    @Override
    public Map<String, Object> config() {
        return services().configuration.items();
    }

    @Override
    public boolean isShared() {
        return spec.coordinator().isPresent() || !spec.voters().isEmpty();
    }

    @Override
    public Optional<String> problem() {
        if (spec.coordinator().isPresent()) {
            return services().directory.problem().or(services().loop.leasedKeys::problem);
        }
        return isShared() && services().elections instanceof VoterElections voters
                ? voters.problem()
                : Optional.empty();
    }

    @Override
    public Optional<ClusterStatus> status() {
        if (!isShared()) {
            return Optional.empty();
        }
        ClusterStatusReader reader = new ClusterStatusReader(services(), spec);
        return CompletableFuture.supplyAsync(() -> Optional.of(reader.read()), services().loop)
                .completeOnTimeout(Optional.empty(), 1, TimeUnit.SECONDS)
                .join();
    }

    @Override
    public GroupInspector groups() {
        return groups.inspector();
    }

    @Override
    public Election join(ActorContext ctx, String election) {
        Candidate key = new Candidate(ctx.self().address(), Checks.name(election, "name of an election"));
        requireArbitration("hold the election '" + election + "'", "");
        Candidacy candidacy = candidacies.get(key);
        if (candidacy == null) {
            candidacy =
                    new Candidacy(services().loop, services().elections, election, ctx, () -> candidacies.remove(key));
            candidacies.put(key, candidacy);
            ProcessSpi.of(ctx).onRelease(key, candidacy::leave);
            candidacy.start();
        }
        return candidacy;
    }

    @Override
    public Registration place(String name, Address.Pid pid, Shards shards) {
        boolean coordinated = spec.coordinator().isPresent();
        ClusterServices cluster = services();
        Ownership ownership;
        if (shards.count() > 1) {
            String alternative = "switch sharding off for it, so that each node has keys of its own.";
            requireArbitration("spread the keys of '" + name + "'", " Or " + alternative);
            if (!coordinated) {
                throw new ActorException("the keys of '" + name
                        + "' cannot be spread by fixed voters: that needs etcd or PostgreSQL. Use one of them, or "
                        + alternative);
            }
            ownership = new ShardOwnership(cluster.loop, name, durableNames.contains(name));
        } else {
            requireArbitration("choose a node for the singleton '" + name + "'", "");
            ownership = new SingletonOwnership(cluster.loop, cluster.elections, name, pid, durableNames.contains(name));
        }
        Placement placement = new Placement(cluster.loop, cluster.barrier, name, ownership, shards, coordinated);
        cluster.loop.execute(placement::open);
        return placement;
    }

    @Override
    public JobCandidacy joinJob(String job, Optional<String> target) {
        requireArbitration("choose a node for the job '" + job + "'", "");
        boolean coordinated = spec.coordinator().isPresent();
        CronJobCandidacy candidacy =
                new CronJobCandidacy(services().loop, services().elections, job, target, coordinated);
        candidacy.start();
        return candidacy;
    }

    private void requireArbitration(String task, String alternative) {
        if (spec.coordinator().orElse(null) instanceof Store.Provider provider && !provider.arbitrates()) {
            throw new ActorException(provider + " cannot " + task
                    + ": that needs etcd or PostgreSQL. Make one of them the coordinator." + alternative);
        }
    }

    /** Makes refs that choose a target for each message. */
    public interface RoleRefFactory {

        /**
         * Errors call the ref by its {@code label}. {@code whyNone} explains why a message is refused when there is no
         * target.
         */
        ActorRef of(String label, Supplier<Optional<ActorRef>> next, String whyNone);
    }

    private record Candidate(Address pid, String election) {}
}
