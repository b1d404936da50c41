package io.actorboot.spring.internal.webflux;

import io.actorboot.ExitStatus;
import io.actorboot.spring.internal.web.ClientChannel;
import io.actorboot.spring.internal.web.OutboundFrame;
import io.actorboot.spring.internal.web.Piece;
import io.actorboot.spring.internal.web.WebClientConnection;
import io.actorboot.spring.web.WebSocketClose;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.reactivestreams.Subscription;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.reactive.socket.CloseStatus;
import org.springframework.web.reactive.socket.WebSocketMessage;
import org.springframework.web.reactive.socket.WebSocketSession;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;

/**
 * Writes to a WebSocket or SSE client on WebFlux. Frames go into an unbounded sink, from which the server takes them as
 * fast as it can write. The connection limits how many frames wait there.
 */
final class ReactiveClientChannel implements ClientChannel {

    private final WebClientConnection connection;
    private final ReactiveServer server;
    private final Sinks.Many<OutboundFrame> frames =
            Sinks.unsafe().many().unicast().onBackpressureBuffer();
    private final CompletableFuture<Boolean> aborted = new CompletableFuture<>();
    private volatile CloseStatus close = CloseStatus.NORMAL;

    private ReactiveClientChannel(WebClientConnection connection, ReactiveServer server) {
        this.connection = connection;
        this.server = server;
    }

    static Mono<Void> sse(ServerWebExchange exchange, WebClientConnection connection) {
        ServerHttpResponse response = exchange.getResponse();
        WebClientConnection.SSE_HEADERS.forEach(response.getHeaders()::set);
        ReactiveClientChannel channel = new ReactiveClientChannel(connection, ReactiveServer.of(exchange));
        // The server sends the headers only with the first part of the body, so the stream begins with a comment.
        Flux<Mono<DataBuffer>> body = channel.open()
                .concatMap(frame -> Flux.fromIterable(Piece.split(frame.bytes(), Piece.SIZE))
                        .map(piece -> Mono.fromSupplier(() -> {
                            connection.written(frame, piece);
                            return response.bufferFactory().wrap(piece.buffer());
                        })))
                .transform(channel.server::paced)
                .startWith(Flux.just(
                        Mono.fromSupplier(() -> response.bufferFactory().wrap(OutboundFrame.COMMENT.bytes()))));
        return channel.untilAborted(response.writeAndFlushWith(body))
                .onErrorComplete()
                .doFinally(how -> {
                    channel.endedNormally();
                    connection.closed();
                });
    }

    static Mono<Void> webSocket(ServerWebExchange exchange, WebClientConnection connection) {
        ReactiveServer server = ReactiveServer.of(exchange);
        Executor eventLoop = server.eventLoop();
        return server.webSocketService(connection.route())
                .handleRequest(exchange, session -> new ReactiveClientChannel(connection, server).serve(session))
                // On the event loop, nothing is read between the handshake and the start of the session.
                .subscribeOn(eventLoop == null ? Schedulers.immediate() : Schedulers.fromExecutor(eventLoop))
                .doOnError(failure -> connection.abort(ExitStatus.failure("the handshake failed")));
    }

    private Mono<Void> serve(WebSocketSession session) {
        server.readDirectly(connection.input);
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
        Mono<Void> out = server.send(session, open(), connection);
        return untilAborted(out.then(Mono.defer(() -> session.close(close))).onErrorComplete());
    }

    private void failed(WebSocketSession session, Throwable failure) {
        if (server.isTooLarge(failure)) {
            connection.tooLarge();
            // Close at once, because the server is about to close without a code.
            session.close(CloseStatus.TOO_BIG_TO_PROCESS).onErrorComplete().subscribe();
        } else {
            connection.abort(ExitStatus.failure("the client has broken the protocol, or is gone"));
        }
    }

    private Flux<OutboundFrame> open() {
        connection.opened(this);
        return frames.asFlux();
    }

    private Mono<Void> untilAborted(Mono<Void> work) {
        return Mono.firstWithSignal(
                work,
                Mono.fromFuture(aborted, true)
                        .flatMap(isAborted -> isAborted ? server.forceClose() : Mono.<Void>never()));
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
        if (!aborted.complete(true)) {
            var unused = frames.tryEmitComplete();
        }
    }

    /** Takes the whole messages and the failure of a session, unless the server passes them on by itself. */
    private final class Reader extends BaseSubscriber<WebSocketMessage> {

        private final WebSocketSession session;
        private final AtomicBoolean isPaused = new AtomicBoolean();

        Reader(WebSocketSession session) {
            this.session = session;
        }

        @Override
        protected void hookOnSubscribe(Subscription subscription) {
            request(1);
        }

        @Override
        protected void hookOnNext(WebSocketMessage message) {
            WebSocketMessage.Type type = message.getType();
            if (type == WebSocketMessage.Type.TEXT || type == WebSocketMessage.Type.BINARY) {
                byte[] bytes = new byte[message.getPayload().readableByteCount()];
                message.getPayload().read(bytes);
                connection.input.add(ByteBuffer.wrap(bytes), type == WebSocketMessage.Type.TEXT, true);
            } else {
                connection.input.pongReceived();
            }
            isPaused.set(true);
            requestIfRoom();
        }

        private void requestIfRoom() {
            if (isPaused.get() && connection.input.mayRead(this::requestIfRoom) && isPaused.getAndSet(false)) {
                request(1);
            }
        }

        @Override
        protected void hookOnError(Throwable failure) {
            failed(session, failure);
        }
    }
}
