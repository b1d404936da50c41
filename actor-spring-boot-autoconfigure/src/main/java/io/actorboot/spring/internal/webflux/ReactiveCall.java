package io.actorboot.spring.internal.webflux;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.spring.internal.context.MonoType;
import io.actorboot.spring.internal.web.FailureResponses;
import io.actorboot.spring.internal.web.HttpRejection;
import io.actorboot.spring.internal.web.PendingRequest;
import io.actorboot.spring.internal.web.PendingResponse;
import io.actorboot.spring.internal.web.RenderedResponse;
import io.actorboot.spring.internal.web.RequestSnapshot;
import io.actorboot.spring.internal.web.Route;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.reactive.function.server.ServerResponse;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** One request of an HTTP route on WebFlux. */
final class ReactiveCall {

    /** Spring refuses a second subscriber to a body with the name of the state that the first one has reached. */
    private static final Set<String> STATES_OF_A_READ_BODY = Set.of("NO_DEMAND", "DEMAND", "READING", "COMPLETED");

    private final ServerWebExchange exchange;
    private final Route route;
    private final ReactiveServer server;
    private final PendingRequest request;

    /** Completes when the body has come whole, or when the request is refused. */
    private final CompletableFuture<Boolean> decided = new CompletableFuture<>();

    /** Completes when no more of the body is read. */
    private final CompletableFuture<Boolean> bodyEnded = new CompletableFuture<>();

    /** Whether the request stays open after its handler has returned, to drop the rest of its body. */
    private volatile boolean isDiscarding;

    private ReactiveCall(ServerWebExchange exchange, Route route, RequestSnapshot snapshot) {
        this.exchange = exchange;
        this.route = route;
        this.server = ReactiveServer.of(exchange);
        long declared = exchange.getRequest().getHeaders().getContentLength();
        this.request = new PendingRequest(route, snapshot, declared, server.requestOverhead(), this::decide);
    }

    static Mono<ServerResponse> serve(ServerWebExchange exchange, Route route, RequestSnapshot snapshot) {
        return Mono.using(() -> new ReactiveCall(exchange, route, snapshot), ReactiveCall::serve, call -> {
            if (!call.isDiscarding) {
                call.close();
            }
        });
    }

    private Mono<ServerResponse> serve() {
        HttpHeaders headers = exchange.getRequest().getHeaders();
        boolean bodiless = HttpMethod.GET.equals(exchange.getRequest().getMethod())
                && headers.getContentLength() <= 0
                && !headers.containsHeader(HttpHeaders.TRANSFER_ENCODING);
        if (bodiless) {
            return call();
        }
        return readBody().then(Mono.defer(() -> {
            if (request.isRefused()) {
                return Mono.defer(this::refuse).subscribeOn(server.scheduler());
            }
            return request.received() == 0 ? appendParsedForm().then(call()) : call();
        }));
    }

    /** The body has a subscription of its own, which goes on while a refusal is written. */
    private Mono<Boolean> readBody() {
        return Mono.deferContextual(context -> {
            Disposable reading = exchange.getRequest()
                    .getBody()
                    // A body that a filter has read is empty on Netty, and fails in this way on a servlet container.
                    .onErrorComplete(failure -> failure instanceof IllegalStateException
                            && STATES_OF_A_READ_BODY.contains(String.valueOf(failure.getMessage())))
                    // With unbounded demand, Reactor Netty would signal a reset twice, which Reactor logs as an error.
                    .concatMap(buffer -> Mono.fromRunnable(() -> append(buffer)))
                    .doOnDiscard(DataBuffer.class, DataBufferUtils::release)
                    .contextWrite(context)
                    .subscribe(null, this::failed, () -> {
                        bodyEnded.complete(true);
                        decide();
                    });
            var unused = bodyEnded.thenRun(reading::dispose);
            if (request.isRefused()) {
                decide();
            }
            return Mono.fromFuture(decided, true);
        });
    }

    private void append(DataBuffer buffer) {
        try (DataBuffer.ByteBufferIterator parts = buffer.readableByteBuffers()) {
            parts.forEachRemaining(request::append);
        } catch (HttpRejection tooLarge) {
            failed(tooLarge);
        } finally {
            DataBufferUtils.release(buffer);
        }
        if (request.isRefused()) {
            decide();
        }
    }

    private void decide() {
        decided.complete(true);
    }

    private void failed(Throwable failure) {
        decided.completeExceptionally(failure);
        bodyEnded.complete(true);
    }

    private void close() {
        bodyEnded.complete(true);
        request.close();
    }

    /** Encodes the form again if a filter has consumed the body by reading the form, as CSRF protection does. */
    private Mono<?> appendParsedForm() {
        HttpHeaders headers = exchange.getRequest().getHeaders();
        return exchange.getFormData().doOnNext(form -> {
            if (form.isEmpty()
                    && (headers.getContentLength() > 0
                            || Route.isMultipart(headers.getFirst(HttpHeaders.CONTENT_TYPE)))) {
                throw HttpRejection.bodyConsumedByFilter();
            }
            Charset charset = form.isEmpty()
                    ? UTF_8
                    : requireNonNullElse(
                            requireNonNull(headers.getContentType()).getCharset(), UTF_8);
            StringJoiner text = new StringJoiner("&");
            form.forEach((name, values) -> values.forEach(value -> text.add(URLEncoder.encode(name, charset)
                    + (value == null ? "" : "=" + URLEncoder.encode(value, charset)))));
            request.append(ByteBuffer.wrap(text.toString().getBytes(charset)));
        });
    }

    private Mono<ServerResponse> call() {
        Executor writer = server.writer();
        return Mono.just(request)
                // Call after the event loop has read its other requests, so that the target wakes once for many.
                .publishOn(server.scheduler())
                .flatMap(whole -> MonoType.<ResponseWriter>call(
                        () -> route.callAsync(whole, writer).thenApply(ResponseWriter::new), false))
                .flatMap(response -> ReactiveRoutes.writing(response::write));
    }

    /** Sends the whole 503 at once, but ends the exchange only after the rest of the body has been dropped. */
    private Mono<ServerResponse> refuse() {
        if (bodyEnded.isDone() || !request.mayDiscard()) {
            throw HttpRejection.busy();
        }
        isDiscarding = true;
        var unused = bodyEnded
                .completeOnTimeout(false, request.discardTimeout().toSeconds(), TimeUnit.SECONDS)
                .thenRun(request::close);
        RenderedResponse busy = requireNonNull(FailureResponses.responseTo(HttpRejection.busy()));
        return ReactiveRoutes.writing(current -> {
            ServerHttpResponse to = current.getResponse();
            ReactiveRoutes.writeHead(to, busy);
            to.getHeaders().setContentLength(busy.body().length);
            Mono<DataBuffer> body = Mono.fromSupplier(() -> to.bufferFactory().wrap(busy.body()));
            return to.writeAndFlushWith(Flux.just(body)
                            .concatWith(Mono.fromFuture(bodyEnded, true)
                                    .publishOn(server.scheduler())
                                    .then(Mono.empty())))
                    .onErrorComplete(clientIsGone -> to.isCommitted())
                    .doFinally(how -> close());
        });
    }

    /** Only this object refers to the response, so that a large body is garbage once an equal one is shared instead. */
    private final class ResponseWriter {

        private RenderedResponse response;

        ResponseWriter(RenderedResponse response) {
            this.response = response;
        }

        Mono<Void> write(ServerWebExchange current) {

            if (!PendingResponse.isLarge(response)) {
                return server.writeCounted(
                        ReactiveRoutes.write(current.getResponse(), response),
                        () -> count(() -> server.forceClose().subscribe()));
            }
            CompletableFuture<Boolean> cutOff = new CompletableFuture<>();
            return Mono.using(
                    () -> count(() -> cutOff.complete(true)),
                    counted -> Mono.firstWithSignal(
                            write(current.getResponse(), counted),
                            Mono.fromFuture(cutOff, true).then(server.forceClose())),
                    PendingResponse::close);
        }

        private PendingResponse count(Runnable cutOff) {
            String method = exchange.getRequest().getMethod().name();
            PendingResponse counted = new PendingResponse(route, method, response, server.requestOverhead(), cutOff);
            response = counted.response;
            return counted;
        }

        private Mono<Void> write(ServerHttpResponse to, PendingResponse counted) {

            ReactiveRoutes.writeHead(to, counted.response);
            to.getHeaders().setContentLength(counted.response.body().length);
            return to.writeWith(server.paced(Flux.fromIterable(counted.pieces()))
                    .doOnNext(counted::written)
                    .map(piece -> to.bufferFactory().wrap(piece.buffer())));
        }
    }
}
