package io.actorboot.spring.autoconfigure;

import io.actorboot.ActorNode;
import io.actorboot.spring.internal.component.ComponentCatalog;
import io.actorboot.spring.internal.config.ActorProperties;
import io.actorboot.spring.internal.network.NetworkLifecycle;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import tools.jackson.databind.json.JsonMapper;

/** Starts the network that connects this node to other nodes, unless the network is disabled. */
@AutoConfiguration(after = ActorAutoConfiguration.class)
@ConditionalOnClass(JsonMapper.class)
@ConditionalOnBean(ActorLifecycle.class)
public final class ActorNetworkAutoConfiguration {

    ActorNetworkAutoConfiguration() {}

    @Bean
    NetworkLifecycle actorNetworkLifecycle(
            ActorNode node, ComponentCatalog components, ActorProperties properties, ApplicationContext context) {
        return new NetworkLifecycle(node, components, properties.network(), context);
    }
}
