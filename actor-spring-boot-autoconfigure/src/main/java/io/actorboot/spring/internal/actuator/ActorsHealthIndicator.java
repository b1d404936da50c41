package io.actorboot.spring.internal.actuator;

import io.actorboot.ActorNode;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;

/**
 * Reports DOWN while the runtime is broken, a component cannot start, a child of the root backs off after repeated
 * failures, a permanent application has stopped, or the root is not running. Stalled processes and deep mailboxes are
 * only listed as details, because restarting the application would not cure them.
 */
public final class ActorsHealthIndicator implements HealthIndicator {

    private static final int DEEP_MAILBOX_SIZE = 1_000;

    private final NodeSpi node;
    private final ActorLifecycle lifecycle;

    public ActorsHealthIndicator(ActorNode node, ActorLifecycle lifecycle) {
        this.node = NodeSpi.of(node);
        this.lifecycle = lifecycle;
    }

    @Override
    public Health health() {
        // A broken runtime is not asked anything else, because it might not answer.
        Optional<String> failure = node.runtimeFailure();
        if (failure.isPresent()) {
            return Health.down().withDetail("runtime", failure.get()).build();
        }
        Map<String, String> problems = lifecycle.problems();
        Health.Builder health = (problems.isEmpty() ? Health.up() : Health.down()).withDetails(problems);
        Hotspots hotspots = Hotspots.of(node.inspector());
        List<ProcessListing.Line> deep = hotspots.deepest().stream()
                .filter(line -> line.mailbox() >= DEEP_MAILBOX_SIZE)
                .toList();
        if (!hotspots.stalled().isEmpty()) {
            health.withDetail("stalledProcesses", hotspots.stalled());
        }
        if (!deep.isEmpty()) {
            health.withDetail("deepMailboxes", deep);
        }
        return health.build();
    }
}
