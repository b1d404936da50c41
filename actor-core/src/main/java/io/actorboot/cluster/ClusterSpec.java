package io.actorboot.cluster;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.Formatting;
import io.actorboot.remote.Registrar;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The settings with which a node takes part in a cluster. A cluster uses either a {@link Coordinator} or a fixed list
 * of voters, which are the nodes that elect leaders.
 *
 * <p>This class is immutable: each {@code with} method returns a changed copy. If a value is invalid, the method throws
 * {@link IllegalArgumentException}.
 */
public final class ClusterSpec {

    private static final int MAX_VOTERS = 64;

    private final String name;
    private final @Nullable Coordinator coordinator;
    private final List<String> voters;
    private final Duration electionTimeout;
    private final Duration electionHeartbeat;

    private ClusterSpec(
            String name,
            @Nullable Coordinator coordinator,
            List<String> voters,
            Duration electionTimeout,
            Duration electionHeartbeat) {
        if (coordinator != null && !voters.isEmpty()) {
            throw new IllegalArgumentException("a cluster has a coordinator or fixed voters, not both");
        }
        this.name = name;
        this.coordinator = coordinator;
        this.voters = voters;
        this.electionTimeout = electionTimeout;
        this.electionHeartbeat = electionHeartbeat;
    }

    /** Returns the spec of the cluster called {@code default}. */
    public static ClusterSpec defaults() {
        return named("default");
    }

    /**
     * Returns the spec of the cluster with the given name. The name has 1 to 100 characters, which are letters, digits,
     * dots, dashes and underscores.
     */
    public static ClusterSpec named(String name) {
        if (!name.matches("[\\p{L}\\p{N}._-]{1,100}")) {
            throw new IllegalArgumentException("'" + Formatting.printable(Formatting.truncate(name))
                    + "' is not a cluster name. Use 1 to 100 letters, digits, dots, dashes and underscores");
        }
        return new ClusterSpec(name, null, List.of(), Duration.ofMillis(150), Duration.ofMillis(50));
    }

    /**
     * Sets the coordinator that the node registers with. The node then also uses the coordinator as its
     * {@link Registrar}, to look up the addresses of other nodes.
     */
    public ClusterSpec withCoordinator(Coordinator service) {
        return new ClusterSpec(
                name, requireNonNull(service, "coordinator"), voters, electionTimeout, electionHeartbeat);
    }

    /**
     * Sets the voters, which are the 1 to 64 nodes that elect leaders by majority in a cluster without a coordinator.
     * Every node must have the same list of voters, in any order.
     */
    public ClusterSpec withVoters(String... nodeNames) {
        Checks.within(nodeNames.length, 1, MAX_VOTERS, "number of voters");
        List<String> sorted =
                Stream.of(nodeNames).map(Checks::nodeName).sorted().toList();
        if (Set.copyOf(sorted).size() < sorted.size()) {
            throw new IllegalArgumentException("a voter is listed twice in " + sorted);
        }
        return new ClusterSpec(name, coordinator, sorted, electionTimeout, electionHeartbeat);
    }

    /**
     * Sets how quickly the voters replace a lost leader. If a voter hears nothing from a leader, the voter waits and
     * then starts an election. The wait lasts from one to two time-outs. Every node must have the same settings.
     *
     * @param timeout the election time-out, up to a minute. The default is 150 ms.
     * @param interval the time between a leader's heartbeats, from 1 ms to half of the time-out. The default is 50 ms.
     */
    public ClusterSpec withElectionTiming(Duration timeout, Duration interval) {
        Checks.within(timeout.toMillis(), 2, 60_000, "election time-out in milliseconds");
        Checks.within(interval.toMillis(), 1, timeout.toMillis() / 2, "heartbeat in milliseconds");
        return new ClusterSpec(name, coordinator, voters, timeout, interval);
    }

    /** Returns the cluster's name. */
    public String name() {
        return name;
    }

    /** Returns the coordinator, if one is set. */
    public Optional<Coordinator> coordinator() {
        return Optional.ofNullable(coordinator);
    }

    /** Returns the names of the voters in sorted order, or an empty list if no voters are set. */
    public List<String> voters() {
        return voters;
    }

    /** Returns the shortest time for which a voter waits to hear from a leader before it starts an election. */
    public Duration electionTimeout() {
        return electionTimeout;
    }

    /** Returns the time between a leader's heartbeats. */
    public Duration electionHeartbeat() {
        return electionHeartbeat;
    }
}
