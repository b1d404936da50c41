package io.actorboot.spring.autoconfigure;

import io.actorboot.ActorNode;
import io.actorboot.spring.internal.metrics.ActorMetrics;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import io.micrometer.core.instrument.binder.MeterBinder;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.context.annotation.Bean;

/** Adds the node's meters to Micrometer. */
@AutoConfiguration(after = ActorAutoConfiguration.class)
@ConditionalOnClass(MeterBinder.class)
@ConditionalOnBean(ActorLifecycle.class)
public final class ActorMetricsAutoConfiguration {

    ActorMetricsAutoConfiguration() {}

    @Bean
    @ConditionalOnMissingBean(name = "actorMetrics", search = SearchStrategy.CURRENT)
    ActorMetrics actorMetrics(ActorNode node) {
        return new ActorMetrics(node);
    }
}
