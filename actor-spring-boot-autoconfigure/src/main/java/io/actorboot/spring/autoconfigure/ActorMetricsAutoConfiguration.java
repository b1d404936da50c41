package io.actorboot.spring.autoconfigure;

import io.actorboot.ActorNode;
import io.actorboot.spring.internal.metrics.ActorMetrics;
import io.actorboot.spring.internal.metrics.ClusterMetrics;
import io.actorboot.spring.internal.metrics.NetworkMetrics;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import io.actorboot.spring.internal.web.RouteTable;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.MeterBinder;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.context.annotation.Bean;

/** Adds the node's meters to Micrometer. */
@AutoConfiguration(after = {ActorAutoConfiguration.class, ActorWebAutoConfiguration.class})
@ConditionalOnClass(MeterBinder.class)
@ConditionalOnBean(ActorLifecycle.class)
public final class ActorMetricsAutoConfiguration {

    ActorMetricsAutoConfiguration() {}

    @Bean
    @ConditionalOnMissingBean(name = "actorMetrics", search = SearchStrategy.CURRENT)
    ActorMetrics actorMetrics(ActorNode node, ActorLifecycle lifecycle) {
        return new ActorMetrics(node, lifecycle);
    }

    @Bean
    @ConditionalOnMissingBean(name = "actorNetworkMetrics", search = SearchStrategy.CURRENT)
    NetworkMetrics actorNetworkMetrics(ActorNode node) {
        return new NetworkMetrics(node);
    }

    @Bean
    @ConditionalOnMissingBean(name = "actorClusterMetrics", search = SearchStrategy.CURRENT)
    ClusterMetrics actorClusterMetrics(ActorNode node, ActorLifecycle lifecycle) {
        return new ClusterMetrics(node, lifecycle);
    }

    @Bean
    @ConditionalOnBean(name = "actorWebRoutes")
    MeterBinder actorConnectionMetrics(ObjectProvider<RouteTable> routes) {
        return registry -> routes.getObject()
                .connections
                .listen((path, count) -> Gauge.builder("actor.connections", count::get)
                        .description("WebSocket and SSE clients")
                        .tag("route", path)
                        .register(registry));
    }
}
