package io.actorboot.spring.internal.webflux;

import io.actorboot.ExitStatus;
import io.actorboot.spring.internal.web.OutboundFrame;
import io.actorboot.spring.internal.web.Overhead;
import io.actorboot.spring.internal.web.PendingResponse;
import io.actorboot.spring.internal.web.Piece;
import io.actorboot.spring.internal.web.WebClientConnection;
import io.actorboot.spring.web.WebRoute;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.codec.compression.DecompressionException;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.ContinuationWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CorruptedWebSocketFrameException;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.web.reactive.socket.CloseStatus;
import org.springframework.web.reactive.socket.WebSocketSession;
import org.springframework.web.reactive.socket.server.WebSocketService;
import org.springframework.web.reactive.socket.server.support.HandshakeWebSocketService;
import org.springframework.web.reactive.socket.server.upgrade.ReactorNettyRequestUpgradeStrategy;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.netty.Connection;
import reactor.netty.http.server.WebsocketServerSpec;

/** The features that only Reactor Netty has. This class is loaded only if Reactor Netty is present. */
final class ReactorNettyServer extends ReactiveServer {

    private static final WriteBufferWaterMark LESS_THAN_A_PIECE =
            new WriteBufferWaterMark(Piece.SIZE / 4, Piece.SIZE / 2);

    private final Channel socket;

    private ReactorNettyServer(Channel socket) {

        this.socket = socket;
    }

    /** Returns null for the request of another server. */
    static @Nullable ReactiveServer of(Object nativeRequest) {
        return nativeRequest instanceof Connection connection ? new ReactorNettyServer(connection.channel()) : null;
    }

    @Override
    int requestOverhead() {
        return Overhead.NETTY;
    }

    @Override
    int webSocketOverhead() {
        return Overhead.NETTY;
    }

    /** Writing from another thread than the connection's own costs several thread switches. */
    @Override
    Executor writer() {
        return socket.eventLoop();
    }

    /** It runs on the event loop, because ending the exchange on another thread would race with the close. */
    @Override
    Mono<Void> forceClose() {
        return Mono.<Void>fromRunnable(() -> {
                    // Close from the head of the pipeline, to skip a handler that would wait to write a close frame.
                    var head = socket.pipeline().firstContext();
                    var unused = head == null ? socket.close() : head.close();
                })
                .subscribeOn(scheduler());
    }

    /** Reactor Netty asks for over a hundred buffers at once, and copies them all to direct memory. */
    @Override
    <T> Flux<T> paced(Flux<T> pieces) {
        return Flux.using(
                () -> {
                    WriteBufferWaterMark before = socket.config().getWriteBufferWaterMark();
                    socket.config().setWriteBufferWaterMark(LESS_THAN_A_PIECE);
                    return before;
                },
                before -> pieces.concatMap(piece -> Mono.create(sink -> whenWritable(() -> sink.success(piece)))),
                socket.config()::setWriteBufferWaterMark);
    }

    /**
     * Reactor Netty writes a small response only after its handler has ended, and the socket usually takes it at once.
     * So a later task counts the response, and only if it is still there.
     */
    @Override
    Mono<Void> writeCounted(Mono<Void> write, Supplier<PendingResponse> count) {
        return write.doOnSuccess(any -> socket.eventLoop().execute(() -> {
            var head = socket.pipeline().firstContext();
            if (head != null && socket.bytesBeforeUnwritable() < socket.config().getWriteBufferHighWaterMark()) {
                PendingResponse counted = count.get();
                var unused = head.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(written -> counted.close());
            }
        }));
    }

    /** The code runs as a task of its own, so that the piece that it emits is written before the next check. */
    private void whenWritable(Runnable code) {
        socket.eventLoop().execute(() -> {
            if (socket.isWritable() || !socket.isActive()) {
                code.run();
                return;
            }
            socket.pipeline().addFirst(new ChannelInboundHandlerAdapter() {
                @Override
                public void channelWritabilityChanged(ChannelHandlerContext ctx) {
                    ctx.fireChannelWritabilityChanged();
                    if (!ctx.isRemoved()) {
                        ctx.pipeline().remove(this);
                    }
                }

                @Override
                public void handlerRemoved(ChannelHandlerContext ctx) {
                    whenWritable(code);
                }
            });
        });
    }

    @Override
    Mono<Void> upgrade(ServerWebExchange exchange, WebClientConnection connection, Optional<String> subprotocol) {
        return webSocketService(connection.route(), subprotocol)
                .handleRequest(exchange, session -> serve(session, connection))
                // On the event loop, nothing is read between the handshake and the start of the session.
                .subscribeOn(scheduler())
                .doOnError(failure -> connection.abort(ExitStatus.failure("the handshake failed")));
    }

    private Mono<Void> serve(WebSocketSession session, WebClientConnection connection) {
        ReactiveClientChannel channel = new ReactiveClientChannel(connection, this);
        NettyWebSocketReader.install(socket, connection.input);
        // The reader takes all the messages, so the session only reports a failure.
        // With unlimited demand, Reactor Netty would read on after that failure.
        var unused = session.receive()
                .concatMap(none -> Mono.empty())
                .subscribe(null, failure -> failed(session, connection, failure));
        // This is a separate subscription, because the server cancels the returned Mono when the socket closes.
        unused = session.closeStatus()
                .defaultIfEmpty(CloseStatus.NO_CLOSE_FRAME)
                .onErrorReturn(CloseStatus.NO_CLOSE_FRAME)
                .subscribe(status -> {
                    channel.endedNormally();
                    connection.closed(status.getCode(), status.getReason());
                });
        return channel.untilAborted(send(channel.open(), connection)
                .then(Mono.defer(() -> session.close(channel.closeStatus())))
                .onErrorComplete());
    }

    private static void failed(WebSocketSession session, WebClientConnection connection, Throwable failure) {
        if (isTooLarge(failure)) {
            connection.tooLarge();
            // Close at once, because the server is about to close without a code.
            session.close(CloseStatus.TOO_BIG_TO_PROCESS).onErrorComplete().subscribe();
        } else {
            connection.abort(ExitStatus.failure("the client has broken the protocol, or is gone"));
        }
    }

    private static WebSocketService webSocketService(WebRoute route, Optional<String> subprotocol) {
        var strategy = new ReactorNettyRequestUpgradeStrategy(() -> WebsocketServerSpec.builder()
                .maxFramePayloadLength(route.maxSize())
                .maxDecompressionBufferSize(route.maxSize() + 1_024)
                .compress(route.compression()));
        // Spring's own choice does not see a subprotocol in a header that lists several.
        return new HandshakeWebSocketService((exchange, handler, ignored, info) ->
                strategy.upgrade(exchange, handler, subprotocol.orElse(null), info));
    }

    /** Writes one piece at a time. The session would buffer over a hundred pieces, and costs much for each send. */
    private Mono<Void> send(Flux<OutboundFrame> frames, WebClientConnection connection) {
        return frames.concatMap(frame -> frame.bytes().length <= Piece.LARGEST_FRAME
                        ? write(frame, new Piece(frame.bytes(), 0, frame.bytes().length), connection)
                        : Flux.fromIterable(Piece.split(frame.bytes(), 0))
                                .concatMap(piece -> write(frame, piece, connection)))
                .then();
    }

    private Mono<Void> write(OutboundFrame frame, Piece piece, WebClientConnection connection) {
        return Mono.create(sink -> {
            connection.countCopy(piece.length());
            // The listener is added first, so that it needs no task of its own if the write is quick.
            var unused = socket.writeAndFlush(
                    frameOf(frame.kind(), piece), socket.newPromise().addListener(written -> {
                        if (written.isSuccess()) {
                            connection.countCopy(-piece.length());
                            connection.written(frame, piece);
                            sink.success();
                        } else {
                            sink.error(written.cause());
                        }
                    }));
        });
    }

    private static WebSocketFrame frameOf(OutboundFrame.Kind kind, Piece piece) {
        ByteBuf bytes = Unpooled.wrappedBuffer(piece.whole(), piece.from(), piece.length());
        if (!piece.isFirst()) {
            return new ContinuationWebSocketFrame(piece.isLast(), 0, bytes);
        }
        return switch (kind) {
            case TEXT -> new TextWebSocketFrame(piece.isLast(), 0, bytes);
            case BINARY -> new BinaryWebSocketFrame(piece.isLast(), 0, bytes);
            case PING -> new PingWebSocketFrame(bytes);
        };
    }

    private static boolean isTooLarge(Throwable failure) {
        return failure instanceof TooLongFrameException
                || failure instanceof DecompressionException
                || (failure instanceof CorruptedWebSocketFrameException corrupt
                        && corrupt.closeStatus().code() == 1009);
    }
}
