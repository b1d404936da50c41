package io.actorboot.spring.internal.webflux;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.spring.internal.context.MonoType;
import io.actorboot.spring.internal.web.FailureResponses;
import io.actorboot.spring.internal.web.HttpRejection;
import io.actorboot.spring.internal.web.RenderedResponse;
import io.actorboot.spring.internal.web.RequestSnapshot;
import io.actorboot.spring.internal.web.Route;
import io.actorboot.spring.internal.web.RouteTable;
import io.actorboot.spring.internal.web.WebClientConnection;
import io.actorboot.spring.internal.web.WebConnectionRegistry;
import io.actorboot.spring.web.WebRoute;
import java.net.URLEncoder;
import java.nio.charset.Charset;
import java.util.StringJoiner;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferLimitException;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.cors.reactive.CorsUtils;
import org.springframework.web.reactive.function.server.HandlerFunction;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Serves the routes on WebFlux. */
public final class ReactiveRoutes implements RouterFunction<ServerResponse> {

    private final RouteTable table;
    private final WebConnectionRegistry connections;

    public ReactiveRoutes(RouteTable table, WebConnectionRegistry connections) {
        this.table = table;
        this.connections = connections;
    }

    @Override
    public Mono<HandlerFunction<ServerResponse>> route(ServerRequest request) {
        RouteTable.Match match = table.isEmpty()
                ? null
                : table.match(request.requestPath().pathWithinApplication(), request.headers()::firstHeader);
        if (match == null || isOnTheManagementPort(request)) {
            return Mono.empty();
        }
        request.attributes().put(RouterFunctions.MATCHING_PATTERN_ATTRIBUTE, match.pattern());
        return Mono.just(current -> serve(current.exchange(), match));
    }

    /** WebFlux also gives the application's router functions to the management server's context. */
    private static boolean isOnTheManagementPort(ServerRequest request) {
        ApplicationContext context = request.exchange().getApplicationContext();
        return context != null && context.getParent() != null && context.getId().endsWith(":management");
    }

    /**
     * Wraps only the writing. If the call were made in here, its failure would not reach the application's exception
     * handlers.
     */
    private static Mono<ServerResponse> writing(Function<ServerWebExchange, Mono<Void>> write) {
        return ServerResponse.ok().build((exchange, context) -> write.apply(exchange));
    }

    private static Mono<ServerResponse> respond(RenderedResponse response) {
        return writing(exchange -> write(exchange.getResponse(), response));
    }

    private Mono<ServerResponse> serve(ServerWebExchange exchange, RouteTable.Match match) {
        ServerHttpRequest request = exchange.getRequest();
        return exchange.getPrincipal()
                .singleOptional()
                .map(principal -> new RequestSnapshot(
                        request.getMethod().name(),
                        request.getPath().pathWithinApplication().value(),
                        match.variables(),
                        request.getURI().getRawQuery(),
                        request.getHeaders(),
                        principal.orElse(null),
                        request.getRemoteAddress(),
                        request.getLocalAddress()))
                .flatMap(snapshot -> match.route().spec.type() == WebRoute.Type.HTTP
                        ? call(exchange, match.route(), snapshot)
                        : connect(exchange, match.route(), snapshot))
                .onErrorResume(
                        HttpRejection.class,
                        rejection -> respond(requireNonNull(FailureResponses.responseTo(rejection))));
    }

    private static Mono<ServerResponse> call(ServerWebExchange exchange, Route route, RequestSnapshot snapshot) {
        HttpHeaders headers = exchange.getRequest().getHeaders();
        route.checkLength(headers.getContentLength());
        Executor writer = writerOf(exchange);
        boolean bodiless = HttpMethod.GET.equals(exchange.getRequest().getMethod())
                && headers.getContentLength() <= 0
                && !headers.containsHeader(HttpHeaders.TRANSFER_ENCODING);
        return (bodiless
                        ? Mono.<DataBuffer>empty()
                        : DataBufferUtils.join(exchange.getRequest().getBody(), route.spec.maxSize()))
                .map(ReactiveRoutes::bytesOf)
                .onErrorMap(DataBufferLimitException.class, e -> HttpRejection.tooLarge(route.spec.maxSize()))
                .filter(body -> body.length > 0)
                .switchIfEmpty(
                        bodiless ? Mono.just(new byte[0]) : Mono.defer(() -> bodyFromParsedForm(exchange, route)))
                // Call after the event loop has read its other requests, so that the target wakes once for many.
                .publishOn(writer == null ? Schedulers.immediate() : Schedulers.fromExecutor(writer))
                .flatMap(body -> MonoType.<RenderedResponse>call(() -> route.callAsync(snapshot, body, writer)))
                .flatMap(ReactiveRoutes::respond);
    }

    /** Encodes the form again if a filter has consumed the body by reading the form, as CSRF protection does. */
    private static Mono<byte[]> bodyFromParsedForm(ServerWebExchange exchange, Route route) {
        HttpHeaders headers = exchange.getRequest().getHeaders();
        return exchange.getFormData().map(form -> {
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
            route.checkLength(text.length());
            return text.toString().getBytes(charset);
        });
    }

    /** Returns Netty's event loop, because writing from another thread costs several thread switches, not one. */
    private static @Nullable Executor writerOf(ServerWebExchange exchange) {
        return ReactiveClientChannel.HAS_NETTY ? ReactorNettySupport.eventLoop(exchange) : null;
    }

    private static byte[] bytesOf(DataBuffer buffer) {
        byte[] bytes = new byte[buffer.readableByteCount()];
        buffer.read(bytes);
        DataBufferUtils.release(buffer);
        return bytes;
    }

    static Mono<Void> write(ServerHttpResponse to, RenderedResponse response) {
        to.setRawStatusCode(response.status());
        response.headers().forEach((name, values) -> to.getHeaders().addAll(name, values));
        if (response.contentType() != null) {
            to.getHeaders().set(HttpHeaders.CONTENT_TYPE, response.contentType());
        }
        return response.body().length == 0
                ? to.setComplete()
                : to.writeWith(Mono.just(to.bufferFactory().wrap(response.body())));
    }

    private Mono<ServerResponse> connect(ServerWebExchange exchange, Route route, RequestSnapshot snapshot) {
        route.checkHandshake(snapshot, CorsUtils.isCorsRequest(exchange.getRequest()));
        return MonoType.<WebClientConnection>call(() -> connections.open(route, snapshot))
                .flatMap(connection -> writing(current -> route.spec.type() == WebRoute.Type.SSE
                        ? ReactiveClientChannel.sse(current, connection)
                        : ReactiveClientChannel.webSocket(current, connection)));
    }
}
