package io.actorboot.benchmarks;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.web.HttpCall;
import io.actorboot.spring.web.WebRoute;
import io.actorboot.supervision.KeyedSpec;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.reactive.handler.SimpleUrlHandlerMapping;
import org.springframework.web.reactive.socket.WebSocketHandler;
import org.springframework.web.socket.TextMessage;
import org.springframework.web.socket.WebSocketSession;
import org.springframework.web.socket.config.annotation.EnableWebSocket;
import org.springframework.web.socket.config.annotation.WebSocketConfigurer;
import org.springframework.web.socket.config.annotation.WebSocketHandlerRegistry;
import org.springframework.web.socket.handler.ConcurrentWebSocketSessionDecorator;
import org.springframework.web.socket.handler.TextWebSocketHandler;
import reactor.core.publisher.Flux;

/** Does each web scenario twice: under {@code /plain} as one would by hand in Spring, and under {@code /actor}. */
@EnableAutoConfiguration
@Import({
    WebServer.Plain.class,
    WebServer.Counter.class,
    WebServer.Room.class,
    WebServer.OnWebFlux.class,
    WebServer.OnMvc.class
})
public class WebServer {

    static final String MESSAGE = "x".repeat(100);

    /**
     * Takes {@code servlet} or {@code reactive}, whether to use virtual threads, and how many idle processes to have.
     * Its result is its port.
     */
    public static void main(String[] args) throws Exception {
        ConfigurableApplicationContext context = new SpringApplicationBuilder(WebServer.class)
                .properties("spring.main.web-application-type=" + args[0], "spring.main.banner-mode=off")
                .properties("server.address=127.0.0.1", "server.port=0", "server.tomcat.max-connections=20000")
                .properties("spring.threads.virtual.enabled=" + args[1], "logging.level.root=off")
                .properties("management.endpoints.web.exposure.include=actors,prometheus")
                .run();
        ActorRef keyed = context.getBean(ActorNode.class).spawn(KeyedSpec.of(() -> new Actor() {
            @Override
            public void onMessage(ActorContext ctx, Object message) {}
        }));
        IntStream.range(0, Integer.parseInt(args[2]))
                .forEach(n -> keyed.forKey("key-" + n).send(n));
        ForkedProgram.serve(() -> context.getEnvironment().getRequiredProperty("local.server.port", Double.class));
    }

    @Bean
    WebRoute count() {
        return WebRoute.to(WebRoute.Type.HTTP, "/actor/count", "counter");
    }

    @Bean
    WebRoute socket() {
        return WebRoute.to(WebRoute.Type.WEBSOCKET, "/actor/socket", "room").withHeartbeat(Duration.ofHours(1));
    }

    @Bean
    WebRoute broadcast() {
        return WebRoute.to(WebRoute.Type.HTTP, "/actor/broadcast", "room");
    }

    record Count(long total) {}

    @ActorComponent("counter")
    static class Counter {

        private long total;

        @OnCall
        Count count(HttpCall call) {
            return new Count(++total);
        }
    }

    @ActorComponent("room")
    static class Room {

        private final Set<ActorRef> clients = new LinkedHashSet<>();

        @OnMessage
        void enter(Connected client) {
            clients.add(client.connection());
        }

        @OnMessage
        void leave(Disconnected client) {
            clients.remove(client.connection());
        }

        @OnCall
        int broadcast(HttpCall call) {
            clients.forEach(client -> client.send(MESSAGE));
            return clients.size();
        }
    }

    @RestController
    static class Plain {

        final Set<Consumer<String>> clients = ConcurrentHashMap.newKeySet();
        private final AtomicLong total = new AtomicLong();

        @GetMapping("/plain/count")
        Count count() {
            return new Count(total.incrementAndGet());
        }

        @GetMapping("/plain/broadcast")
        int broadcast() {
            clients.forEach(client -> client.accept(MESSAGE));
            return clients.size();
        }
    }

    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
    static class OnWebFlux {

        /** Boot would prefer Tomcat, which is on the class path too. */
        @Bean
        NettyReactiveWebServerFactory netty() {
            return new NettyReactiveWebServerFactory();
        }

        @Bean
        SimpleUrlHandlerMapping sockets(Plain plain) {
            WebSocketHandler handler = session -> session.send(Flux.<String>create(sink -> {
                        Consumer<String> client = sink::next;
                        plain.clients.add(client);
                        sink.onDispose(() -> plain.clients.remove(client));
                    })
                    .map(session::textMessage));
            return new SimpleUrlHandlerMapping(Map.of("/plain/socket", handler), -2);
        }
    }

    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
    @EnableWebSocket
    record OnMvc(Plain plain) implements WebSocketConfigurer {

        @Override
        public void registerWebSocketHandlers(WebSocketHandlerRegistry registry) {
            registry.addHandler(
                    new TextWebSocketHandler() {
                        @Override
                        public void afterConnectionEstablished(WebSocketSession session) {
                            WebSocketSession safe = new ConcurrentWebSocketSessionDecorator(session, 10_000, 4 << 20);
                            plain.clients.add(text -> {
                                try {
                                    safe.sendMessage(new TextMessage(text));
                                } catch (IOException e) {
                                    throw new UncheckedIOException(e);
                                }
                            });
                        }
                    },
                    "/plain/socket");
        }
    }
}
