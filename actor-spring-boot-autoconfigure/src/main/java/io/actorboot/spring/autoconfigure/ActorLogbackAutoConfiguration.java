package io.actorboot.spring.autoconfigure;

import ch.qos.logback.classic.turbo.TurboFilter;
import io.actorboot.ActorNode;
import io.actorboot.spi.NodeSetup;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;

/**
 * Fills the MDC with a process's entries only when a handler uses a Logback logger. A message whose handler logs
 * nothing then avoids the cost of filling the MDC.
 */
@AutoConfiguration(after = ActorAutoConfiguration.class)
@ConditionalOnClass(TurboFilter.class)
@ConditionalOnBean(ActorLifecycle.class)
public final class ActorLogbackAutoConfiguration {

    ActorLogbackAutoConfiguration() {}

    @Bean
    @Lazy(false)
    @ConditionalOnMissingBean(name = "actorMdcOnDemand", search = SearchStrategy.CURRENT)
    DisposableBean actorMdcOnDemand(ActorNode node) {
        NodeSetup setup = NodeSetup.of(node);
        setup.fillMdcOnDemand(true);
        return () -> setup.fillMdcOnDemand(false);
    }
}
