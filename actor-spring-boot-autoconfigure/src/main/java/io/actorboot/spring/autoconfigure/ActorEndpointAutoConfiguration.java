package io.actorboot.spring.autoconfigure;

import io.actorboot.ActorNode;
import io.actorboot.spring.internal.actuator.ActorsEndpoint;
import io.actorboot.spring.internal.actuator.ActorsEndpointProperties;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import org.springframework.beans.factory.ObjectProvider;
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

/** Adds the {@code actors} actuator endpoint. */
@AutoConfiguration(after = ActorAutoConfiguration.class)
@ConditionalOnClass(ConditionalOnAvailableEndpoint.class)
@ConditionalOnBean(ActorLifecycle.class)
public final class ActorEndpointAutoConfiguration {

    ActorEndpointAutoConfiguration() {}

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnAvailableEndpoint(ActorsEndpoint.class)
    @EnableConfigurationProperties(ActorsEndpointProperties.class)
    static final class Available {

        @Bean
        @ConditionalOnMissingBean(name = "actorsEndpoint", search = SearchStrategy.CURRENT)
        ActorsEndpoint actorsEndpoint(
                ActorNode node,
                ActorLifecycle lifecycle,
                ActorsEndpointProperties properties,
                ObjectProvider<SanitizingFunction> sanitizers) {
            return new ActorsEndpoint(
                    node,
                    lifecycle,
                    properties,
                    new Sanitizer(sanitizers.orderedStream().toList()));
        }
    }
}
