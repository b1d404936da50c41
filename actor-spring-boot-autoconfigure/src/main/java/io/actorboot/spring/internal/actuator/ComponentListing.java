package io.actorboot.spring.internal.actuator;

import static java.util.Objects.requireNonNull;

import io.actorboot.ExitStatus;
import io.actorboot.spi.inspect.ComponentStats;
import io.actorboot.spi.inspect.NodeInspector;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;

/** The counters of each component, and of each class of plain actors. The counters outlive the processes. */
public record ComponentListing(List<Line> components) implements OperationResponseBody {

    static ComponentListing of(NodeInspector node, Map<String, Long> waiting) {
        return new ComponentListing(node.components().stream()
                .sorted(Comparator.comparing(ComponentStats::name))
                .map(stats -> lineOf(stats, waiting.getOrDefault(stats.name(), 0L)))
                .toList());
    }

    private static Line lineOf(ComponentStats stats, long waiting) {
        long ended = 0;
        long failures = 0;
        for (ExitStatus.Kind kind : ExitStatus.Kind.values()) {
            long exits = stats.exits(kind);
            ended += exits;
            failures += ExitStatus.of(kind, "", null).isNormal() ? 0 : exits;
        }
        LastFailure last = stats.lastFailure()
                .map(failure -> new LastFailure(
                        failure.time(),
                        failure.process(),
                        failure.name(),
                        failure.key(),
                        requireNonNull(FailureReport.of(failure.status()))))
                .orElse(null);
        return new Line(
                stats.name(), stats.spawned() - ended, stats.messages(), waiting, stats.restarts(), failures, last);
    }

    /** One component. Its failures are the exits that were not normal. */
    public record Line(
            String name,
            long processes,
            long messages,
            long mailbox,
            long restarts,
            long failures,
            @Nullable LastFailure lastFailure) {}

    /** A component's latest failure. The name is that of the process, or of its pool or keyed actor. */
    public record LastFailure(
            Instant time,
            String process,
            @Nullable String name,
            @Nullable String key,
            FailureReport failure) {}
}
