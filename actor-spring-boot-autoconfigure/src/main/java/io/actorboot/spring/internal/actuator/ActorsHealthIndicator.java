package io.actorboot.spring.internal.actuator;

import io.actorboot.spring.internal.tree.ActorLifecycle;
import java.util.Map;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;

/**
 * Down while a component cannot start, a child of the root backs off after repeated failures, a permanent
 * application has stopped, or the root is not running.
 */
public final class ActorsHealthIndicator implements HealthIndicator {

    private final ActorLifecycle lifecycle;

    public ActorsHealthIndicator(ActorLifecycle lifecycle) {
        this.lifecycle = lifecycle;
    }

    @Override
    public Health health() {
        Map<String, String> troubles = lifecycle.troubles();
        return troubles.isEmpty()
                ? Health.up().build()
                : Health.down().withDetails(troubles).build();
    }
}
