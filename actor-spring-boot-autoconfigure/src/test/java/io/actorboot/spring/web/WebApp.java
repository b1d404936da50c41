package io.actorboot.spring.web;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.websocket.server.ServerContainer;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.eclipse.jetty.ee11.servlet.ServletContextHandler;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.jetty.JettyWebServer;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.boot.web.server.context.WebServerInitializedEvent;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.http.ResponseEntity;
import org.springframework.http.client.ReactorResourceFactory;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.EnableWebSecurity;
import org.springframework.security.config.annotation.web.reactive.EnableWebFluxSecurity;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.core.userdetails.MapReactiveUserDetailsService;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.csrf.CookieCsrfTokenRepository;
import org.springframework.security.web.csrf.CsrfTokenRequestAttributeHandler;
import org.springframework.security.web.server.SecurityWebFilterChain;
import org.springframework.security.web.server.csrf.CookieServerCsrfTokenRepository;
import org.springframework.security.web.server.csrf.ServerCsrfTokenRequestAttributeHandler;
import org.springframework.security.web.server.util.matcher.ServerWebExchangeMatchers;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.RestControllerAdvice;
import org.springframework.web.reactive.config.WebFluxConfigurer;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** The application that the web tests run on both stacks, behind Spring Security. */
@EnableAutoConfiguration
@Import({
    WebApp.OnServlet.class,
    WebApp.OnReactive.class,
    WebApp.Handlers.class,
    WebActors.Desk.class,
    WebActors.Orders.class,
    WebActors.Room.class,
    WebActors.Ticker.class,
    WebActors.TellerActor.class,
    WebActors.Accounts.class,
    WebActors.Counter.class
})
class WebApp {

    private static List<UserDetails> users() {
        return Stream.of("ada", "bob")
                .map(name -> User.withUsername(name).password("{noop}secret").build())
                .toList();
    }

    @Bean
    BlockingQueue<Object> journal() {
        return new LinkedBlockingQueue<>();
    }

    @Bean
    WebRoute fromABean() {
        return WebRoute.to(WebRoute.Type.HTTP, "/bean", "desk");
    }

    /** Jetty closes an idle WebSocket after 30 seconds. This makes that time short enough for a test. */
    @Bean
    ApplicationListener<WebServerInitializedEvent> impatientJetty() {
        return started -> {
            if (started.getWebServer() instanceof JettyWebServer jetty
                    && jetty.getServer()
                                    .getDescendant(ServletContextHandler.class)
                                    .getServletContext()
                                    .getAttribute(ServerContainer.class.getName())
                            instanceof ServerContainer sockets) {
                sockets.setDefaultMaxSessionIdleTimeout(1_500);
            }
        };
    }

    @RestControllerAdvice
    static class Handlers {

        @ExceptionHandler
        ResponseEntity<String> own(WebActors.OwnRejection rejection) {
            return ResponseEntity.status(409).body("the application's own answer");
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
    @EnableWebSecurity
    static class OnServlet implements WebMvcConfigurer {

        @Bean
        SecurityFilterChain chain(HttpSecurity http) {
            return http.csrf(csrf -> csrf.requireCsrfProtectionMatcher(
                                    request -> request.getRequestURI().startsWith("/guarded/"))
                            .csrfTokenRepository(new CookieCsrfTokenRepository())
                            .csrfTokenRequestHandler(new CsrfTokenRequestAttributeHandler()))
                    .httpBasic(Customizer.withDefaults())
                    .authorizeHttpRequests(paths -> paths.requestMatchers("/secure/**")
                            .authenticated()
                            .anyRequest()
                            .permitAll())
                    .build();
        }

        /** As Boot's own security module registers it. */
        @Bean
        FilterRegistrationBean<Filter> security(@Qualifier("springSecurityFilterChain") Filter chain) {
            var registration = new FilterRegistrationBean<>(chain);
            registration.setDispatcherTypes(EnumSet.allOf(DispatcherType.class));
            return registration;
        }

        @Bean
        InMemoryUserDetailsManager people() {
            return new InMemoryUserDetailsManager(users());
        }

        @Override
        public void addCorsMappings(org.springframework.web.servlet.config.annotation.CorsRegistry registry) {
            registry.addMapping("/desk/**").allowedOrigins("https://friend.example");
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
    @EnableWebFluxSecurity
    static class OnReactive implements WebFluxConfigurer {

        @Bean
        SecurityWebFilterChain chain(ServerHttpSecurity http) {
            ServerCsrfTokenRequestAttributeHandler tokens = new ServerCsrfTokenRequestAttributeHandler();
            tokens.setTokenFromMultipartDataEnabled(true);
            return http.csrf(csrf -> csrf.requireCsrfProtectionMatcher(
                                    ServerWebExchangeMatchers.pathMatchers("/guarded/**"))
                            .csrfTokenRepository(new CookieServerCsrfTokenRepository())
                            .csrfTokenRequestHandler(tokens))
                    .httpBasic(Customizer.withDefaults())
                    .authorizeExchange(paths -> paths.pathMatchers("/secure/**")
                            .authenticated()
                            .anyExchange()
                            .permitAll())
                    .build();
        }

        @Bean
        MapReactiveUserDetailsService people() {
            return new MapReactiveUserDetailsService(users());
        }

        @Override
        public void addCorsMappings(org.springframework.web.reactive.config.CorsRegistry registry) {
            registry.addMapping("/desk/**").allowedOrigins("https://friend.example");
        }

        /** Closing one of two servers must not end the event loops of the other. */
        @Bean
        ReactorResourceFactory resources() {
            ReactorResourceFactory resources = new ReactorResourceFactory();
            resources.setUseGlobalResources(false);
            resources.setShutdownQuietPeriod(Duration.ZERO);
            return resources;
        }

        /** Boot would prefer Tomcat, which is on the classpath too. */
        @Bean
        @ConditionalOnProperty(name = "test.server", havingValue = "NETTY", matchIfMissing = true)
        NettyReactiveWebServerFactory netty(ReactorResourceFactory resources) {
            NettyReactiveWebServerFactory netty = new NettyReactiveWebServerFactory();
            netty.setResourceFactory(resources);
            return netty;
        }
    }
}
