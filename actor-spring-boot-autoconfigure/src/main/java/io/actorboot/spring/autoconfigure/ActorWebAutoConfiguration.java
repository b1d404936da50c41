package io.actorboot.spring.autoconfigure;

import io.actorboot.ActorNode;
import io.actorboot.spring.internal.component.Components;
import io.actorboot.spring.internal.config.ActorProperties;
import io.actorboot.spring.internal.tree.ActorLifecycle;
import io.actorboot.spring.internal.web.Connections;
import io.actorboot.spring.internal.web.RouteTable;
import io.actorboot.spring.internal.webflux.ReactiveFailures;
import io.actorboot.spring.internal.webflux.ReactiveRoutes;
import io.actorboot.spring.internal.webmvc.RawBodies;
import io.actorboot.spring.internal.webmvc.ServletFailures;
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

/** Serves the routes to actors, and answers for failed calls, on whichever web stack the application runs. */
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
            Components components,
            ActorProperties properties,
            ObjectProvider<JsonMapper> json,
            ApplicationContext context) {
        ClassLoader loader = context.getClassLoader();
        boolean lacksWebSocket = !(context instanceof ReactiveWebApplicationContext)
                && !ClassUtils.isPresent("org.springframework.web.socket.WebSocketHandler", loader);
        String obstacle =
                lacksWebSocket ? "on MVC a WebSocket route needs the dependency spring-boot-starter-websocket" : null;
        return new RouteTable(node, json.getIfUnique(JsonMapper::shared), components, obstacle)
                .declare(properties.web().routes(), context.getBeansOfType(WebRoute.class));
    }

    @Bean
    Connections actorWebConnections(ApplicationContext context) {
        return new Connections(context);
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
    static final class OnWebFlux {

        @Bean
        ReactiveRoutes actorRouterFunction(RouteTable table, Connections connections) {
            return new ReactiveRoutes(table, connections);
        }

        @Bean
        @ConditionalOnMissingBean(name = "actorFailureHandler")
        ReactiveFailures actorFailureHandler() {
            return new ReactiveFailures();
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
    @ConditionalOnClass(name = "org.springframework.web.servlet.DispatcherServlet")
    static final class OnMvc {

        @Bean
        RawBodies actorRawBodies(RouteTable table) {
            return new RawBodies(table);
        }

        @Bean
        ServletRoutes actorRouterFunction(RouteTable table, Connections connections) {
            return new ServletRoutes(table, connections);
        }

        @Bean
        @ConditionalOnMissingBean(name = "actorFailureHandler")
        ServletFailures actorFailureHandler() {
            return new ServletFailures();
        }
    }
}
