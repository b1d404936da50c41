package io.actorboot.spring.internal.webflux;

import io.actorboot.spring.internal.web.ClientChannel;
import io.actorboot.spring.internal.web.OutboundFrame;
import io.actorboot.spring.internal.web.Piece;
import io.actorboot.spring.internal.web.WebClientConnection;
import io.actorboot.spring.web.WebSocketClose;
import java.util.concurrent.CompletableFuture;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.reactive.socket.CloseStatus;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/**
 * Writes to an SSE client on WebFlux, or to a WebSocket client on Netty. Frames go into an unbounded sink, from which
 * the server takes them as fast as it can write. The connection limits how many frames wait there.
 */
final class ReactiveClientChannel implements ClientChannel {

    private final WebClientConnection connection;
    private final ReactiveServer server;
    private final Sinks.Many<OutboundFrame> frames =
            Sinks.unsafe().many().unicast().onBackpressureBuffer();
    private final CompletableFuture<Boolean> aborted = new CompletableFuture<>();
    private volatile CloseStatus close = CloseStatus.NORMAL;

    ReactiveClientChannel(WebClientConnection connection, ReactiveServer server) {
        this.connection = connection;
        this.server = server;
    }

    static Mono<Void> sse(ServerHttpResponse response, WebClientConnection connection, ReactiveServer server) {
        WebClientConnection.SSE_HEADERS.forEach(response.getHeaders()::set);
        ReactiveClientChannel channel = new ReactiveClientChannel(connection, server);
        // The server sends the headers only with the first part of the body, so the stream begins with a comment.
        Flux<Mono<DataBuffer>> body = channel.open()
                .concatMap(frame -> Flux.fromIterable(Piece.split(frame.bytes(), Piece.SIZE))
                        .map(piece -> Mono.fromSupplier(() -> {
                            connection.written(frame, piece);
                            return response.bufferFactory().wrap(piece.buffer());
                        })))
                .transform(server::paced)
                .startWith(Flux.just(
                        Mono.fromSupplier(() -> response.bufferFactory().wrap(OutboundFrame.COMMENT.bytes()))));
        return channel.untilAborted(response.writeAndFlushWith(body))
                .onErrorComplete()
                .doFinally(how -> {
                    channel.endedNormally();
                    connection.closed();
                });
    }

    CloseStatus closeStatus() {
        return close;
    }

    Flux<OutboundFrame> open() {
        connection.opened(this);
        return frames.asFlux();
    }

    Mono<Void> untilAborted(Mono<Void> work) {
        return Mono.firstWithSignal(
                work,
                Mono.fromFuture(aborted, true)
                        .flatMap(isAborted -> isAborted ? server.forceClose() : Mono.<Void>never()));
    }

    /** Called when the connection has ended normally, so that a later abort does nothing. */
    void endedNormally() {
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
}
