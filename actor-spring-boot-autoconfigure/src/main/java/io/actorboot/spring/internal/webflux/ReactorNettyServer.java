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

/** The features that only Reactor Netty has. This class is loaded only if Reactor Netty is present. */
final class ReactorNettySupport {

    private ReactorNettySupport() {}

    /** Returns null if the server is not Reactor Netty. */
    static @Nullable RequestUpgradeStrategy upgradeStrategy(ServerWebExchange exchange, WebRoute route) {
        if (!(nativeRequest(exchange) instanceof HttpServerRequest)) {
            return null;
        }
        return new ReactorNettyRequestUpgradeStrategy(() -> WebsocketServerSpec.builder()
                .maxFramePayloadLength(route.maxSize())
                .maxDecompressionBufferSize(route.maxSize() + 1_024)
                .compress(route.compression()));
    }

    /** Returns an action that closes the socket without writing the buffered data. */
    static Runnable forceClose(ServerWebExchange exchange) {
        Channel socket = channelOf(exchange);
        return () -> {
            if (socket != null) {
                // Close from the head of the pipeline, to skip a handler that would wait to write a close frame.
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
