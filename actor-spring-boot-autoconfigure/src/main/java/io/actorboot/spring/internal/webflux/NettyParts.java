package io.actorboot.spring.internal.webflux;

import io.actorboot.spring.web.WebRoute;
import io.netty.channel.Channel;
import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.codec.compression.DecompressionException;
import io.netty.handler.codec.http.websocketx.CorruptedWebSocketFrameException;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.reactive.ServerHttpRequestDecorator;
import org.springframework.web.reactive.socket.server.RequestUpgradeStrategy;
import org.springframework.web.reactive.socket.server.upgrade.ReactorNettyRequestUpgradeStrategy;
import org.springframework.web.server.ServerWebExchange;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.WebsocketServerSpec;

/** What only Reactor Netty can do. It is loaded only if that is there. */
final class NettyParts {

    private NettyParts() {}

    /** Null if the server is another. */
    static @Nullable RequestUpgradeStrategy upgradeStrategy(ServerWebExchange exchange, WebRoute route) {
        if (!(nativeRequest(exchange) instanceof HttpServerRequest)) {
            return null;
        }
        return new ReactorNettyRequestUpgradeStrategy(() -> WebsocketServerSpec.builder()
                .maxFramePayloadLength(route.maxSize())
                .maxDecompressionBufferSize(route.maxSize() + 1_024)
                .compress(route.compression()));
    }

    /** Closes the socket without writing what it holds. */
    static Runnable cutOff(ServerWebExchange exchange) {
        Channel socket = channelOf(exchange);
        return () -> {
            if (socket != null) {
                // From the pipeline's head, past a handler that would first wait to write a close frame.
                var head = socket.pipeline().firstContext();
                var unused = head == null ? socket.close() : head.close();
            }
        };
    }

    static @Nullable Executor eventLoop(ServerWebExchange exchange) {
        Channel socket = channelOf(exchange);
        return socket == null ? null : socket.eventLoop();
    }

    private static @Nullable Channel channelOf(ServerWebExchange exchange) {
        return nativeRequest(exchange) instanceof reactor.netty.Connection connection ? connection.channel() : null;
    }

    static boolean isTooLarge(Throwable failure) {
        return failure instanceof TooLongFrameException
                || failure instanceof DecompressionException
                || (failure instanceof CorruptedWebSocketFrameException corrupt
                        && corrupt.closeStatus().code() == 1009);
    }

    private static Object nativeRequest(ServerWebExchange exchange) {
        return ServerHttpRequestDecorator.getNativeRequest(exchange.getRequest());
    }
}
