package io.actorboot.spring.internal.webflux;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.ExitStatus;
import io.actorboot.spring.internal.web.ClientChannel;
import io.actorboot.spring.internal.web.OutboundFrame;
import io.actorboot.spring.internal.web.WebClientConnection;
import io.actorboot.spring.web.WebSocketClose;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.concurrent.CompletableFuture;
import org.reactivestreams.Subscription;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.util.ClassUtils;
import org.springframework.web.reactive.socket.CloseStatus;
import org.springframework.web.reactive.socket.WebSocketMessage;
import org.springframework.web.reactive.socket.WebSocketSession;
import org.springframework.web.reactive.socket.server.RequestUpgradeStrategy;
import org.springframework.web.reactive.socket.server.WebSocketService;
import org.springframework.web.reactive.socket.server.support.HandshakeWebSocketService;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/**
 * Writes to a WebSocket or SSE client on WebFlux. Frames go into an unbounded sink, from which the server takes them as
 * fast as it can write. The connection limits how many frames wait there.
 */
final class ReactiveClientChannel implements ClientChannel {

    static final boolean HAS_NETTY = ClassUtils.isPresent(
            "reactor.netty.http.server.HttpServerRequest", ReactiveClientChannel.class.getClassLoader());

    private final WebClientConnection connection;
    private final Sinks.Many<OutboundFrame> frames =
            Sinks.unsafe().many().unicast().onBackpressureBuffer();
    private final CompletableFuture<Boolean> aborted = new CompletableFuture<>();
    private volatile CloseStatus close = CloseStatus.NORMAL;

    private ReactiveClientChannel(WebClientConnection connection) {
        this.connection = connection;
    }

    static Mono<Void> sse(ServerWebExchange exchange, WebClientConnection connection) {
        ServerHttpResponse response = exchange.getResponse();
        WebClientConnection.SSE_HEADERS.forEach(response.getHeaders()::set);
        ReactiveClientChannel channel = new ReactiveClientChannel(connection);
        Runnable forceClose = forceCloseOf(exchange);
        // The server sends the headers only with the first part of the body, so the stream begins with a comment.
        return channel.untilAborted(
                        response.writeAndFlushWith(channel.open()
                                .startWith(OutboundFrame.COMMENT)
                                .map(frame -> Mono.fromSupplier(() -> {
                                    connection.written(frame);
                                    return response.bufferFactory().wrap(frame.bytes());
                                }))),
                        forceClose)
                .onErrorComplete()
                .doFinally(how -> {
                    channel.endedNormally();
                    connection.closed();
                });
    }

    static Mono<Void> webSocket(ServerWebExchange exchange, WebClientConnection connection) {
        RequestUpgradeStrategy netty =
                HAS_NETTY ? ReactorNettySupport.upgradeStrategy(exchange, connection.route()) : null;
        WebSocketService service =
                netty == null ? new HandshakeWebSocketService() : new HandshakeWebSocketService(netty);
        Runnable forceClose = forceCloseOf(exchange);
        return service.handleRequest(
                        exchange, session -> new ReactiveClientChannel(connection).serve(session, forceClose))
                .doOnError(failure -> connection.abort(ExitStatus.failure("the handshake failed")));
    }

    private static Runnable forceCloseOf(ServerWebExchange exchange) {
        return HAS_NETTY ? ReactorNettySupport.forceClose(exchange) : () -> {};
    }

    private Mono<Void> serve(WebSocketSession session, Runnable forceClose) {
        Reader reader = session.receive().subscribeWith(new Reader(session));
        // This is a separate subscription, because the server cancels the returned Mono when the socket closes.
        session.closeStatus()
                .defaultIfEmpty(CloseStatus.NO_CLOSE_FRAME)
                .onErrorReturn(CloseStatus.NO_CLOSE_FRAME)
                .subscribe(status -> {
                    reader.requestUnbounded(); // deliver the messages that were read before the close
                    endedNormally();
                    connection.closed(status.getCode(), status.getReason());
                });
        // Send one frame at a time. Otherwise the server would buffer over a hundred frames of any size itself.
        Mono<Void> out = open().concatMap(frame -> session.send(Mono.just(messageOf(session, frame)))
                        .doOnSuccess(done -> connection.written(frame)))
                .then(Mono.defer(() -> session.close(close)));
        return untilAborted(out.onErrorComplete(), forceClose);
    }

    private void failed(WebSocketSession session, Throwable failure) {
        if (HAS_NETTY && ReactorNettySupport.isTooLarge(failure)) {
            connection.tooLarge();
            // Close at once, because the server is about to close without a code.
            session.close(CloseStatus.TOO_BIG_TO_PROCESS).onErrorComplete().subscribe();
        } else {
            connection.abort(ExitStatus.failure("the client has broken the protocol, or is gone"));
        }
    }

    private CompletableFuture<?> read(WebSocketMessage message) {
        DataBuffer payload = message.getPayload();
        if (payload.readableByteCount() > connection.route().maxSize()) {
            connection.tooLarge();
        } else if (message.getType() == WebSocketMessage.Type.TEXT) {
            try {
                return connection.received(UTF_8.newDecoder()
                        .decode(ByteBuffer.wrap(bytesOf(payload)))
                        .toString());
            } catch (CharacterCodingException e) {
                connection.notUtf8();
            }
        } else if (message.getType() == WebSocketMessage.Type.BINARY) {
            return connection.received(bytesOf(payload));
        }
        connection.pongReceived();
        return CompletableFuture.completedFuture(true);
    }

    private static byte[] bytesOf(DataBuffer payload) {
        byte[] bytes = new byte[payload.readableByteCount()];
        payload.read(bytes);
        return bytes;
    }

    private static WebSocketMessage messageOf(WebSocketSession session, OutboundFrame frame) {
        WebSocketMessage.Type type = switch (frame.kind()) {
            case TEXT -> WebSocketMessage.Type.TEXT;
            case BINARY -> WebSocketMessage.Type.BINARY;
            case PING -> WebSocketMessage.Type.PING;
        };
        return new WebSocketMessage(type, session.bufferFactory().wrap(frame.bytes()));
    }

    private Flux<OutboundFrame> open() {
        connection.opened(this);
        return frames.asFlux();
    }

    private Mono<Void> untilAborted(Mono<Void> work, Runnable forceClose) {
        return Mono.firstWithSignal(
                work,
                Mono.fromFuture(aborted, true)
                        .flatMap(isAborted -> isAborted ? Mono.<Void>fromRunnable(forceClose) : Mono.<Void>never()));
    }

    /** Called when the connection has ended normally, so that a later abort does nothing. */
    private void endedNormally() {
        aborted.complete(false);
    }

    // The connection's lock keeps write, close and abort from overlapping.

    @Override
    public void write(OutboundFrame frame) {
        var unused = frames.tryEmitNext(frame);
    }

    @Override
    public void close(WebSocketClose how) {
        close = CloseStatus.create(how.code(), how.reason());
        var unused = frames.tryEmitComplete();
    }

    @Override
    public void abort() {
        aborted.complete(true);
        var unused = frames.tryEmitComplete();
    }

    /** Requests another message from the client each time that the target has handled a message. */
    private final class Reader extends BaseSubscriber<WebSocketMessage> {

        private final WebSocketSession session;

        Reader(WebSocketSession session) {
            this.session = session;
        }

        @Override
        protected void hookOnSubscribe(Subscription subscription) {
            request(WebClientConnection.MAX_UNHANDLED);
        }

        @Override
        protected void hookOnNext(WebSocketMessage message) {
            var unused = read(message).whenComplete((done, failure) -> request(1));
        }

        @Override
        protected void hookOnError(Throwable failure) {
            failed(session, failure);
        }
    }
}
