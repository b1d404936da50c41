package io.actorboot.spring.internal.webflux;

import io.actorboot.spring.internal.servlet.ServletWebSocketUpgrade;
import io.actorboot.spring.internal.servlet.TomcatSocket;
import io.actorboot.spring.internal.web.Overhead;
import io.actorboot.spring.internal.web.PendingResponse;
import io.actorboot.spring.internal.web.WebClientConnection;
import jakarta.servlet.ServletRequest;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.reactive.ServerHttpRequestDecorator;
import org.springframework.http.server.reactive.ServerHttpResponseDecorator;
import org.springframework.util.ClassUtils;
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

    private static final boolean HAS_SERVLET =
            ClassUtils.isPresent("jakarta.servlet.ServletRequest", ReactiveServer.class.getClassLoader());

    private final Mono<Void> forcedClose;

    ReactiveServer(Mono<Void> forcedClose) {
        this.forcedClose = forcedClose;
    }

    static ReactiveServer of(ServerWebExchange exchange) {
        Object request;
        try {
            request = ServerHttpRequestDecorator.getNativeRequest(exchange.getRequest());
        } catch (IllegalStateException | IllegalArgumentException isMock) {
            return new ReactiveServer(Mono.empty());
        }
        ReactiveServer netty = HAS_NETTY ? ReactorNettyServer.of(request) : null;
        return netty != null
                ? netty
                : new ReactiveServer(HAS_SERVLET ? OnServlet.forcedCloseOf(request) : Mono.empty());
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
        return forcedClose;
    }

    /** Passes each piece on when the earlier ones are written. A servlet container asks for one at a time. */
    <T> Flux<T> paced(Flux<T> pieces) {
        return pieces;
    }

    /** Writes a small response, and keeps it counted until the operating system has all of it. */
    Mono<Void> writeCounted(Mono<Void> write, Supplier<PendingResponse> count) {
        return Mono.using(count::get, counted -> write, PendingResponse::close);
    }

    /** Answers a WebSocket handshake, and serves the client. */
    Mono<Void> upgrade(ServerWebExchange exchange, WebClientConnection connection, Optional<String> subprotocol) {
        return exchange.getResponse().setComplete().then(Mono.fromCallable(() -> {
            OnServlet.upgrade(exchange, connection, subprotocol);
            return null;
        }));
    }

    /** A separate class, so that it is loaded only with the Servlet API. */
    private static final class OnServlet {

        /**
         * Tomcat ends the exchange itself when its waiting write fails, and logs an error if that happens twice at
         * once. So the result waits for that. It ends the exchange only if no write was waiting.
         */
        static Mono<Void> forcedCloseOf(Object request) {
            TomcatSocket socket = request instanceof ServletRequest servlet ? new TomcatSocket(servlet) : null;
            return socket == null || !socket.isFound()
                    ? Mono.empty()
                    : Mono.fromRunnable(socket::shutDown)
                            .then(Mono.delay(Duration.ofSeconds(1)))
                            .then();
        }

        static void upgrade(ServerWebExchange exchange, WebClientConnection connection, Optional<String> subprotocol)
                throws IOException {
            ServletWebSocketUpgrade.run(
                    ServerHttpRequestDecorator.getNativeRequest(exchange.getRequest()),
                    ServerHttpResponseDecorator.getNativeResponse(exchange.getResponse()),
                    connection,
                    subprotocol);
        }
    }
}
