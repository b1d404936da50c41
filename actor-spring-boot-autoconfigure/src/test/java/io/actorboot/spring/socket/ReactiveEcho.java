package io.actorboot.spring.socket;

import java.util.Map;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.reactive.config.WebFluxConfigurer;
import org.springframework.web.reactive.handler.SimpleUrlHandlerMapping;
import org.springframework.web.reactive.socket.CloseStatus;
import org.springframework.web.reactive.socket.WebSocketHandler;
import org.springframework.web.reactive.socket.WebSocketMessage;
import org.springframework.web.reactive.socket.WebSocketSession;
import org.springframework.web.reactive.socket.server.WebSocketService;
import org.springframework.web.reactive.socket.server.support.HandshakeWebSocketService;
import org.springframework.web.reactive.socket.server.upgrade.ReactorNettyRequestUpgradeStrategy;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.WebsocketServerSpec;

@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
class ReactiveEcho implements WebFluxConfigurer {
    @Bean
    NettyReactiveWebServerFactory netty() {
        return new NettyReactiveWebServerFactory();
    }

    @Override
    public WebSocketService getWebSocketService() {
        return new HandshakeWebSocketService(new ReactorNettyRequestUpgradeStrategy(
                () -> WebsocketServerSpec.builder().compress(true).maxFramePayloadLength(1 << 20)));
    }

    @Bean
    SimpleUrlHandlerMapping echo() {
        WebSocketHandler handler = session -> {
            session.closeStatus().subscribe(status -> SpringServers.CLOSES.add(status.getCode()));
            var info = session.getHandshakeInfo();
            Mono<WebSocketMessage> hello = Mono.just(session.textMessage("hello "
                    + info.getHeaders().getFirst("X-Name") + " " + info.getUri().getQuery()));
            return session.send(hello.concatWith(
                    session.receive().map(WebSocketMessage::retain).concatMap(message -> answer(session, message))));
        };
        return new SimpleUrlHandlerMapping(Map.of("/echo", handler), -1);
    }

    private static Mono<WebSocketMessage> answer(WebSocketSession session, WebSocketMessage message) {
        return switch (message.getType() == WebSocketMessage.Type.PONG ? "pong" : message.getPayloadAsText()) {
            case "bye" -> session.close(new CloseStatus(4001, "as you wish")).then(Mono.empty());
            case "ping me" -> Mono.just(session.pingMessage(buffers -> buffers.wrap(new byte[0])));
            case "pong" -> Mono.just(session.textMessage("ponged"));
            default -> Mono.just(message);
        };
    }
}
