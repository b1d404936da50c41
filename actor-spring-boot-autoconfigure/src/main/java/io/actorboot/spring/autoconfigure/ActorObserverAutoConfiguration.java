package io.actorboot.spring.autoconfigure;

import io.actorboot.observer.spi.ObserverFiles;
import io.actorboot.spring.internal.actuator.CsrfTokens;
import io.actorboot.spring.internal.actuator.ObserverEndpoint;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.actuate.endpoint.EndpointAccessResolver;
import org.springframework.boot.actuate.endpoint.web.PathMappedEndpoints;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.boot.web.context.reactive.ReactiveWebApplicationContext;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.ClassUtils;

/** Adds the {@code observer} actuator endpoint, which serves a web page that shows the node's processes. */
@AutoConfiguration(after = ActorAutoConfiguration.class)
@ConditionalOnClass({ConditionalOnAvailableEndpoint.class, ObserverFiles.class})
@ConditionalOnWebApplication
@ConditionalOnBean(ActorLifecycle.class)
public final class ActorObserverAutoConfiguration {

    ActorObserverAutoConfiguration() {}

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnAvailableEndpoint(ObserverEndpoint.class)
    static final class Available {
        @Bean
        @ConditionalOnMissingBean(name = "observerEndpoint", search = SearchStrategy.CURRENT)
        ObserverEndpoint observerEndpoint(
                ObjectProvider<PathMappedEndpoints> paths,
                ObjectProvider<EndpointAccessResolver> access,
                ApplicationContext context) {
            if (!ClassUtils.isPresent("org.springframework.security.web.csrf.CsrfToken", context.getClassLoader())) {
                return new ObserverEndpoint(paths, access, new CsrfTokens.None());
            }
            boolean reactive = context instanceof ReactiveWebApplicationContext;
            return new ObserverEndpoint(paths, access, reactive ? new CsrfTokens.Reactive() : new CsrfTokens.Servlet());
        }
    }
}
