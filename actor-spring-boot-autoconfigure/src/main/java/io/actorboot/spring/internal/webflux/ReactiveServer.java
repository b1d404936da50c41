package io.actorboot.spring.internal.webflux;

import io.actorboot.spring.internal.web.ClientInput;
import io.actorboot.spring.internal.web.OutboundFrame;
import io.actorboot.spring.internal.web.Overhead;
import io.actorboot.spring.internal.web.PendingResponse;
import io.actorboot.spring.internal.web.Piece;
import io.actorboot.spring.internal.web.WebClientConnection;
import io.actorboot.spring.web.WebRoute;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;
import org.springframework.web.reactive.socket.WebSocketMessage;
import org.springframework.web.reactive.socket.WebSocketSession;
import org.springframework.web.reactive.socket.server.WebSocketService;
import org.springframework.web.reactive.socket.server.support.HandshakeWebSocketService;
import org.springframework.web.reactive.socket.server.upgrade.ReactorNettyRequestUpgradeStrategy;
import org.springframework.web.reactive.socket.server.upgrade.StandardWebSocketUpgradeStrategy;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * What the server under WebFlux can do for one exchange. The methods here are for a servlet container, and
 * {@link ReactorNettyServer} overrides them.
 */
sealed class ReactiveServer permits ReactorNettyServer {

    private static final boolean HAS_NETTY =
            ClassUtils.isPresent("reactor.netty.http.server.HttpServerRequest", ReactiveServer.class.getClassLoader());

    static ReactiveServer of(ServerWebExchange exchange) {
        return HAS_NETTY ? ReactorNettyServer.orOther(exchange) : new ReactiveServer();
    }

    int requestOverhead() {
        return Overhead.SERVLET_REQUEST;
    }

    int webSocketOverhead() {
        return Overhead.SERVLET_WEBSOCKET;
    }

    /** Returns the thread of the connection, because writing from another thread costs several thread switches. */
    @Nullable
    Executor eventLoop() {
        return null;
    }

    /** Ends an exchange early, and closes the socket without writing the buffered data. */
    Mono<Void> forceClose() {
        return Mono.empty();
    }

    /** Passes each piece on when the earlier ones are written. A servlet container asks for one at a time. */
    <T> Flux<T> paced(Flux<T> pieces) {
        return pieces;
    }

    /** Writes a small response, and keeps it counted until the operating system has all of it. */
    Mono<Void> writeCounted(Mono<Void> write, Supplier<PendingResponse> count) {
        return Mono.using(count::get, counted -> write, PendingResponse::close);
    }

    WebSocketService webSocketService(WebRoute route) {
        HandshakeWebSocketService service = new HandshakeWebSocketService();
        // Spring chooses by the class path, where Reactor Netty may be only for WebClient.
        return HAS_NETTY && service.getUpgradeStrategy() instanceof ReactorNettyRequestUpgradeStrategy
                ? new HandshakeWebSocketService(new StandardWebSocketUpgradeStrategy())
                : service;
    }

    /** Passes the client's messages straight to the input from here on, if the server allows that. */
    void readDirectly(ClientInput input) {}

    /** Writes the frames of a WebSocket. A session on a servlet container takes one send, and asks for each message. */
    Mono<Void> send(WebSocketSession session, Flux<OutboundFrame> frames, WebClientConnection connection) {
        return session.send(frames.map(frame -> {
            connection.written(frame, new Piece(frame.bytes(), 0, frame.bytes().length));
            WebSocketMessage.Type type = switch (frame.kind()) {
                case TEXT -> WebSocketMessage.Type.TEXT;
                case BINARY -> WebSocketMessage.Type.BINARY;
                case PING -> WebSocketMessage.Type.PING;
            };
            return new WebSocketMessage(type, session.bufferFactory().wrap(frame.bytes()));
        }));
    }

    boolean isTooLarge(Throwable failure) {
        return false;
    }
}
