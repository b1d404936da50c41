package io.actorboot.spring.internal.webflux;

import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.spring.internal.servlet.ServletWebSocketUpgrade;
import io.actorboot.spring.internal.web.Overhead;
import io.actorboot.spring.internal.web.PendingResponse;
import io.actorboot.spring.internal.web.WebClientConnection;
import java.io.IOException;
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
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/**
 * What the server under WebFlux can do for one exchange. The methods here are for any servlet container, and
 * {@link TomcatServer} and {@link ReactorNettyServer} override them.
 */
sealed class ReactiveServer permits ReactorNettyServer, TomcatServer {

    private static final boolean HAS_NETTY =
            ClassUtils.isPresent("reactor.netty.http.server.HttpServerRequest", ReactiveServer.class.getClassLoader());

    private static final boolean HAS_SERVLET =
            ClassUtils.isPresent("jakarta.servlet.ServletRequest", ReactiveServer.class.getClassLoader());

    static ReactiveServer of(ServerWebExchange exchange) {
        Object request;
        try {
            request = ServerHttpRequestDecorator.getNativeRequest(exchange.getRequest());
        } catch (IllegalStateException | IllegalArgumentException isMock) {
            return new ReactiveServer();
        }
        ReactiveServer netty = HAS_NETTY ? ReactorNettyServer.of(request) : null;
        ReactiveServer tomcat = HAS_SERVLET ? TomcatServer.of(request) : null;
        return netty != null ? netty : requireNonNullElseGet(tomcat, ReactiveServer::new);
    }

    int requestOverhead() {
        return Overhead.SERVLET_REQUEST;
    }

    int webSocketOverhead() {
        return Overhead.SERVLET_WEBSOCKET;
    }

    /** Returns the executor on which the response should be written, or null if any thread will do. */
    @Nullable
    Executor writer() {
        return null;
    }

    /** Returns the {@link #writer} as a scheduler. */
    final Scheduler scheduler() {
        Executor writer = writer();
        return writer == null ? Schedulers.immediate() : Schedulers.fromExecutor(writer);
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

    /** Answers a WebSocket handshake, and serves the client. */
    Mono<Void> upgrade(ServerWebExchange exchange, WebClientConnection connection, Optional<String> subprotocol) {
        return exchange.getResponse().setComplete().then(Mono.fromCallable(() -> {
            OnServlet.upgrade(exchange, connection, subprotocol);
            return null;
        }));
    }

    /** A separate class, so that it is loaded only with the Servlet API. */
    private static final class OnServlet {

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
