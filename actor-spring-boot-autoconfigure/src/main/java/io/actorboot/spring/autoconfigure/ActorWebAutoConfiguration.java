package io.actorboot.spring.autoconfigure;

import io.actorboot.ActorNode;
import io.actorboot.spring.internal.component.ComponentCatalog;
import io.actorboot.spring.internal.config.ActorProperties;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import io.actorboot.spring.internal.web.RouteTable;
import io.actorboot.spring.internal.web.WebConnectionRegistry;
import io.actorboot.spring.internal.webflux.LocaleFilter;
import io.actorboot.spring.internal.webflux.ReactiveFailureHandler;
import io.actorboot.spring.internal.webflux.ReactiveRoutes;
import io.actorboot.spring.internal.webmvc.RawBodyFilter;
import io.actorboot.spring.internal.webmvc.ServletFailureResolver;
import io.actorboot.spring.internal.webmvc.ServletRoutes;
import io.actorboot.spring.web.WebRoute;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.context.reactive.ReactiveWebApplicationContext;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.util.ClassUtils;
import tools.jackson.databind.json.JsonMapper;

/**
 * Serves the web routes that lead to actors, and turns failed calls to actors into HTTP error responses. This
 * configuration works on Spring WebFlux and on Spring MVC.
 */
@AutoConfiguration(after = ActorAutoConfiguration.class)
@ConditionalOnWebApplication
@ConditionalOnClass(JsonMapper.class)
@ConditionalOnBean(ActorLifecycle.class)
public final class ActorWebAutoConfiguration {

    ActorWebAutoConfiguration() {}

    @Bean
    @Lazy(false)
    RouteTable actorWebRoutes(
            ActorNode node,
            ComponentCatalog components,
            ActorProperties properties,
            ObjectProvider<JsonMapper> json,
            ApplicationContext context) {
        ClassLoader loader = context.getClassLoader();
        boolean lacksWebSocket = !(context instanceof ReactiveWebApplicationContext)
                && !ClassUtils.isPresent("jakarta.websocket.server.ServerContainer", loader);
        String webSocketProblem =
                lacksWebSocket ? "on MVC a WebSocket route needs the dependency spring-boot-starter-websocket" : null;
        return new RouteTable(node, json.getIfUnique(JsonMapper::shared), components, webSocketProblem)
                .declare(properties.web().routes(), context.getBeansOfType(WebRoute.class));
    }

    @Bean
    WebConnectionRegistry actorWebConnections() {
        return new WebConnectionRegistry();
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
    static final class OnWebFlux {

        @Bean
        ReactiveRoutes actorRouterFunction(RouteTable table, WebConnectionRegistry connections) {
            return new ReactiveRoutes(table, connections);
        }

        @Bean
        LocaleFilter actorLocaleFilter() {
            return new LocaleFilter();
        }

        @Bean
        @ConditionalOnMissingBean(name = "actorFailureHandler")
        ReactiveFailureHandler actorFailureHandler() {
            return new ReactiveFailureHandler();
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
    @ConditionalOnClass(name = "org.springframework.web.servlet.DispatcherServlet")
    static final class OnMvc {

        @Bean
        RawBodyFilter actorRawBodies(RouteTable table) {
            return new RawBodyFilter(table);
        }

        @Bean
        ServletRoutes actorRouterFunction(RouteTable table, WebConnectionRegistry connections) {
            return new ServletRoutes(table, connections);
        }

        @Bean
        @ConditionalOnMissingBean(name = "actorFailureHandler")
        ServletFailureResolver actorFailureHandler() {
            return new ServletFailureResolver();
        }
    }
}
