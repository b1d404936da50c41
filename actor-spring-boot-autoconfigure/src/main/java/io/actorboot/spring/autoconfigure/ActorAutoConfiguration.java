package io.actorboot.spring.autoconfigure;

import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.spring.ActorNodeCustomizer;
import io.actorboot.spring.internal.cluster.ClusterPlan;
import io.actorboot.spring.internal.cluster.ClusterPropertySource;
import io.actorboot.spring.internal.cluster.DatabaseCoordinator;
import io.actorboot.spring.internal.component.ComponentCatalog;
import io.actorboot.spring.internal.component.ComponentRegistrar;
import io.actorboot.spring.internal.config.ActorProperties;
import io.actorboot.spring.internal.config.ClusterSettings;
import io.actorboot.spring.internal.config.EmptyListBindHandler;
import io.actorboot.spring.internal.config.NodeSettings;
import io.actorboot.spring.internal.network.NetworkPlan;
import io.actorboot.spring.internal.socket.SocketLifecycle;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.boot.context.properties.ConfigurationPropertiesBindHandlerAdvisor;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;

/** Starts a node, and runs the application's components and supervisors on it. */
@AutoConfiguration
public final class ActorAutoConfiguration {

    ActorAutoConfiguration() {}

    /** Needed even if actors are disabled, so that a component is not injected as a plain bean without a mailbox. */
    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static ComponentRegistrar actorComponentRegistrar() {
        return new ComponentRegistrar();
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static ConfigurationPropertiesBindHandlerAdvisor actorEmptiedLists() {
        return EmptyListBindHandler::new;
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnBooleanProperty(name = "actor.enabled", matchIfMissing = true)
    @EnableConfigurationProperties(ActorProperties.class)
    static final class Enabled {

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        ComponentCatalog actorComponents(
                ComponentRegistrar registrar, ActorProperties properties, ConfigurableApplicationContext context) {
            return new ComponentCatalog(registrar, properties, context);
        }

        @Bean
        @ConditionalOnMissingBean(search = SearchStrategy.CURRENT)
        ActorNode actorNode(
                ActorProperties properties,
                ComponentCatalog components,
                ObjectProvider<ActorNodeCustomizer> customizers,
                ObjectProvider<DatabaseCoordinator> database,
                ConfigurableApplicationContext context) {
            ActorNode.Builder builder = NodeSettings.builder(properties.node(), context);
            ClusterSettings cluster = properties.cluster();
            NetworkPlan.addTo(builder, properties, context);
            builder.cluster(ClusterPlan.spec(
                    cluster, name -> context.getBean(SslBundles.class).getBundle(name), database::getIfAvailable));
            customizers.orderedStream().forEach(customizer -> customizer.customize(builder));
            ActorNode node;
            try {
                node = builder.start();
            } catch (ActorException e) {
                throw cluster.isShared() ? ClusterPlan.didNotStart(e) : e;
            }
            try {
                ClusterPropertySource.follow(context.getEnvironment(), node);
                components.installOn(node);
            } catch (RuntimeException e) {
                node.closeNow(); // Spring closes only a bean that it has been given
                throw e;
            }
            return node;
        }

        @Bean
        SocketLifecycle actorSocketLifecycle(
                ActorNode node,
                ComponentCatalog components,
                ActorProperties properties,
                ConfigurableApplicationContext context) {
            return new SocketLifecycle(node, components, properties.sockets(), context);
        }

        @Bean
        ActorLifecycle actorLifecycle(
                ActorNode node, ComponentCatalog components, ConfigurableApplicationContext context) {
            return new ActorLifecycle(node, components, context);
        }
    }
}
