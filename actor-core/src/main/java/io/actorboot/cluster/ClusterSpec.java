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
 * How a node takes part in a cluster: through a {@link Coordinator}, or with fixed voters. Immutable: each {@code with}
 * method returns a changed copy, and throws {@link IllegalArgumentException} for a value that cannot work.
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

    /** Returns the spec of a cluster whose name has 1 to 100 letters, digits, dots, dashes and underscores. */
    public static ClusterSpec named(String name) {
        if (!name.matches("[\\p{L}\\p{N}._-]{1,100}")) {
            throw new IllegalArgumentException("'" + Formatting.printable(Formatting.truncate(name))
                    + "' is not a cluster name. Use 1 to 100 letters, digits, dots, dashes and underscores");
        }
        return new ClusterSpec(name, null, List.of(), Duration.ofMillis(150), Duration.ofMillis(50));
    }

    /** Has the node register with a coordinator, which then is its {@link Registrar} too. */
    public ClusterSpec withCoordinator(Coordinator service) {
        return new ClusterSpec(
                name, requireNonNull(service, "coordinator"), voters, electionTimeout, electionHeartbeat);
    }

    /** Has leaders elected by a majority of 1 to 64 nodes. Every node must have the same list, in any order. */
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
     * Sets the pace of the voters, which every node must have alike. A voter that hears no leader for between one and
     * two time-outs starts an election. The defaults are 150 ms and 50 ms.
     *
     * @param timeout up to a minute
     * @param interval the time between a leader's heartbeats: from 1 ms to half of the time-out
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

    /** Returns the voters in the order of their names, or none. */
    public List<String> voters() {
        return voters;
    }

    /** Returns the voters' shortest time-out. */
    public Duration electionTimeout() {
        return electionTimeout;
    }

    /** Returns the time between a leader's heartbeats. */
    public Duration electionHeartbeat() {
        return electionHeartbeat;
    }
}
