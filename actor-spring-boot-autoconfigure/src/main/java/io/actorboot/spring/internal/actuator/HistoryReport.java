package io.actorboot.spring.internal.actuator;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorNode;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spi.inspect.ActorHistory;
import io.actorboot.spi.inspect.NodeInspector;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.util.StringUtils;

/**
 * What is known of a name or a key, whether or not it has a process now.
 *
 * @param node the node that serves the key or the singleton, if the cluster places it and it has a node at the moment
 * @param latestCrashes the last few crashes on this node, newest first
 */
public record HistoryReport(
        String name, @Nullable String key, @Nullable String node, int restarts, int crashes, List<Exit> latestCrashes)
        implements OperationResponseBody {

    static HistoryReport of(ActorNode node, @Nullable String name, @Nullable String key) {
        if (!StringUtils.hasLength(name)) {
            throw new EndpointException("name must be the name of a process, a component or a keyed actor.");
        }
        String owner = ClusterSpi.of(node)
                .status()
                .flatMap(cluster -> ClusterReport.ownerOf(cluster, name, key))
                .orElse(null);
        NodeInspector inspector = NodeInspector.of(node);
        // A name without a key may be a singleton, whose process has the empty key.
        ActorHistory history = inspector
                .history(name, requireNonNullElse(key, ""))
                .or(() -> inspector.history(name, key))
                .orElseGet(() -> new ActorHistory(name, key, 0, 0, List.of(), null));
        return of(history, owner, Integer.MAX_VALUE);
    }

    static HistoryReport of(ActorHistory history, @Nullable String owner, int maxCrashes) {
        return new HistoryReport(
                history.name(),
                history.key(),
                owner,
                history.restarts(),
                history.crashes(),
                history.latestCrashes().stream().limit(maxCrashes).map(Exit::of).toList());
    }

    /** How and when a process has ended. */
    public record Exit(Instant time, String pid, FailureReport failure) {

        static Exit of(ActorHistory.Ending ending) {
            return new Exit(
                    ending.time(), ending.process().toString(), requireNonNull(FailureReport.of(ending.status())));
        }
    }
}
