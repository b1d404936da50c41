package io.actorboot.spring.autoconfigure;

import io.actorboot.ActorNode;
import io.actorboot.spring.internal.actuator.ActorsHealthIndicator;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;

/** Adds the {@code actors} health indicator. */
@AutoConfiguration(after = ActorAutoConfiguration.class)
@ConditionalOnClass(HealthIndicator.class)
@ConditionalOnBean(ActorLifecycle.class)
public final class ActorHealthAutoConfiguration {

    ActorHealthAutoConfiguration() {}

    @Bean
    @ConditionalOnEnabledHealthIndicator("actors")
    @ConditionalOnMissingBean(name = "actorsHealthIndicator", search = SearchStrategy.CURRENT)
    ActorsHealthIndicator actorsHealthIndicator(ActorNode node, ActorLifecycle lifecycle) {
        return new ActorsHealthIndicator(node, lifecycle);
    }
}
