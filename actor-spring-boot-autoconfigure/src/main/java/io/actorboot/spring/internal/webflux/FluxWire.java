package io.actorboot.spring.internal.webflux;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.ExitStatus;
import io.actorboot.spring.internal.web.Connection;
import io.actorboot.spring.internal.web.Frame;
import io.actorboot.spring.internal.web.Wire;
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

/** The way to a client on WebFlux, whose server takes frames as it can write them. */
final class FluxWire implements Wire {

    static final boolean HAS_NETTY =
            ClassUtils.isPresent("reactor.netty.http.server.HttpServerRequest", FluxWire.class.getClassLoader());

    private final Connection connection;
    private final Sinks.Many<Frame> frames = Sinks.unsafe().many().unicast().onBackpressureBuffer();
    private final CompletableFuture<Boolean> aborted = new CompletableFuture<>();
    private volatile CloseStatus close = CloseStatus.NORMAL;

    private FluxWire(Connection connection) {
        this.connection = connection;
    }

    static Mono<Void> sse(ServerWebExchange exchange, Connection connection) {
        ServerHttpResponse response = exchange.getResponse();
        Connection.SSE_HEADERS.forEach(response.getHeaders()::set);
        FluxWire wire = new FluxWire(connection);
        Runnable cutOff = cutOffOf(exchange);
        // The server sends the headers only with a first piece of the body.
        return wire.untilAborted(
                        response.writeAndFlushWith(wire.open()
                                .startWith(Frame.COMMENT)
                                .map(frame -> Mono.fromSupplier(() -> {
                                    connection.written(frame);
                                    return response.bufferFactory().wrap(frame.bytes());
                                }))),
                        cutOff)
                .onErrorComplete()
                .doFinally(how -> {
                    wire.over();
                    connection.closed();
                });
    }

    static Mono<Void> webSocket(ServerWebExchange exchange, Connection connection) {
        RequestUpgradeStrategy netty = HAS_NETTY ? NettyParts.upgradeStrategy(exchange, connection.route()) : null;
        WebSocketService service =
                netty == null ? new HandshakeWebSocketService() : new HandshakeWebSocketService(netty);
        Runnable cutOff = cutOffOf(exchange);
        return service.handleRequest(exchange, session -> new FluxWire(connection).serve(session, cutOff))
                .doOnError(failure -> connection.lost(ExitStatus.failure("the handshake failed")));
    }

    private static Runnable cutOffOf(ServerWebExchange exchange) {
        return HAS_NETTY ? NettyParts.cutOff(exchange) : () -> {};
    }

    private Mono<Void> serve(WebSocketSession session, Runnable cutOff) {
        Reader reader = session.receive().subscribeWith(new Reader(session));
        // By itself and not as part of the result, which the server cancels as the socket closes.
        session.closeStatus()
                .defaultIfEmpty(CloseStatus.NO_CLOSE_FRAME)
                .onErrorReturn(CloseStatus.NO_CLOSE_FRAME)
                .subscribe(status -> {
                    reader.requestUnbounded(); // the close has overtaken what was read and not yet asked for
                    over();
                    connection.closed(status.getCode(), status.getReason());
                });
        // One at a time, or the server would take over a hundred frames of any size into a buffer of its own.
        Mono<Void> out = open().concatMap(frame -> session.send(Mono.just(messageOf(session, frame)))
                        .doOnSuccess(done -> connection.written(frame)))
                .then(Mono.defer(() -> session.close(close)));
        return untilAborted(out.onErrorComplete(), cutOff);
    }

    private void failed(WebSocketSession session, Throwable failure) {
        if (HAS_NETTY && NettyParts.isTooLarge(failure)) {
            connection.tooLarge();
            // At once: the server is about to close with no code.
            session.close(CloseStatus.TOO_BIG_TO_PROCESS).onErrorComplete().subscribe();
        } else {
            connection.lost(ExitStatus.failure("the client has broken the protocol, or is gone"));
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
        connection.ponged();
        return CompletableFuture.completedFuture(true);
    }

    private static byte[] bytesOf(DataBuffer payload) {
        byte[] bytes = new byte[payload.readableByteCount()];
        payload.read(bytes);
        return bytes;
    }

    private static WebSocketMessage messageOf(WebSocketSession session, Frame frame) {
        WebSocketMessage.Type type = switch (frame.kind()) {
            case TEXT -> WebSocketMessage.Type.TEXT;
            case BINARY -> WebSocketMessage.Type.BINARY;
            case PING -> WebSocketMessage.Type.PING;
        };
        return new WebSocketMessage(type, session.bufferFactory().wrap(frame.bytes()));
    }

    private Flux<Frame> open() {
        connection.opened(this);
        return frames.asFlux();
    }

    private Mono<Void> untilAborted(Mono<Void> work, Runnable cutOff) {
        return Mono.firstWithSignal(
                work,
                Mono.fromFuture(aborted, true)
                        .flatMap(really -> really ? Mono.<Void>fromRunnable(cutOff) : Mono.<Void>never()));
    }

    /** The connection has ended in order, so an abort has nothing left to cut. */
    private void over() {
        aborted.complete(false);
    }

    // The connection's lock keeps these three from overlapping.

    @Override
    public void write(Frame frame) {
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

    /** Asks for the client's next message when the target is done with an earlier one. */
    private final class Reader extends BaseSubscriber<WebSocketMessage> {

        private final WebSocketSession session;

        Reader(WebSocketSession session) {
            this.session = session;
        }

        @Override
        protected void hookOnSubscribe(Subscription subscription) {
            request(Connection.WINDOW);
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
