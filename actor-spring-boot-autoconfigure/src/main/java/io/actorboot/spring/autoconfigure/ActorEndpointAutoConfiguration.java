package io.actorboot.spring.autoconfigure;

import io.actorboot.ActorNode;
import io.actorboot.remote.Network;
import io.actorboot.spring.internal.actuator.ActorsEndpoint;
import io.actorboot.spring.internal.actuator.ActorsEndpointProperties;
import io.actorboot.spring.internal.actuator.EndpointSections;
import io.actorboot.spring.internal.actuator.RemoteReports;
import io.actorboot.spring.internal.actuator.Reports;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.actuate.endpoint.Sanitizer;
import org.springframework.boot.actuate.endpoint.SanitizingFunction;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;

/**
 * Adds the {@code actors} actuator endpoint. This configuration also answers the requests that the endpoints of other
 * nodes send to this node, if {@code actor.network.flags} allows those requests.
 */
@AutoConfiguration(after = ActorAutoConfiguration.class)
@ConditionalOnClass(ConditionalOnAvailableEndpoint.class)
@ConditionalOnBean(ActorLifecycle.class)
@EnableConfigurationProperties(ActorsEndpointProperties.class)
public final class ActorEndpointAutoConfiguration {

    ActorEndpointAutoConfiguration() {}

    /** Lazy, because the bean starts to collect log lines as soon as it is created. */
    @Bean
    @Lazy
    Reports actorReports(
            ActorNode node,
            ActorLifecycle lifecycle,
            ObjectProvider<SanitizingFunction> sanitizers,
            ObjectProvider<EndpointSections> more) {
        return new Reports(
                node,
                lifecycle,
                new Sanitizer(sanitizers.orderedStream().toList()),
                more.orderedStream().toList());
    }

    @Bean
    @Lazy(false)
    SmartInitializingSingleton actorRemoteReports(
            ActorNode node, ObjectProvider<Reports> reports, ActorsEndpointProperties properties) {
        return () -> {
            if (node.network().mode() != Network.Mode.DISABLED) {
                RemoteReports.serve(node, reports.getObject(), properties);
            }
        };
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnAvailableEndpoint(ActorsEndpoint.class)
    static final class Available {

        @Bean
        @ConditionalOnMissingBean(name = "actorsEndpoint", search = SearchStrategy.CURRENT)
        ActorsEndpoint actorsEndpoint(ActorNode node, Reports reports, ActorsEndpointProperties properties) {
            return new ActorsEndpoint(node, reports, properties);
        }
    }
}
