package io.actorboot.spring.internal.webflux;

import static java.util.Objects.requireNonNull;

import io.actorboot.spring.internal.context.MonoType;
import io.actorboot.spring.internal.web.FailureResponses;
import io.actorboot.spring.internal.web.HttpRejection;
import io.actorboot.spring.internal.web.Origin;
import io.actorboot.spring.internal.web.RenderedResponse;
import io.actorboot.spring.internal.web.RequestSnapshot;
import io.actorboot.spring.internal.web.Route;
import io.actorboot.spring.internal.web.RouteTable;
import io.actorboot.spring.internal.web.WebClientConnection;
import io.actorboot.spring.internal.web.WebConnectionRegistry;
import io.actorboot.spring.web.WebRoute;
import java.net.URI;
import java.util.function.Function;
import org.springframework.context.ApplicationContext;
import org.springframework.http.HttpHeaders;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.reactive.function.server.HandlerFunction;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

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
    static Mono<ServerResponse> writing(Function<ServerWebExchange, Mono<Void>> write) {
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
                        ? ReactiveCall.serve(exchange, match.route(), snapshot)
                        : connect(exchange, match.route(), snapshot))
                .onErrorResume(
                        HttpRejection.class,
                        rejection -> respond(requireNonNull(FailureResponses.responseTo(rejection))));
    }

    static Mono<Void> write(ServerHttpResponse to, RenderedResponse response) {
        writeHead(to, response);
        return response.body().length == 0
                ? to.setComplete()
                : to.writeWith(Mono.just(to.bufferFactory().wrap(response.body())));
    }

    static void writeHead(ServerHttpResponse to, RenderedResponse response) {
        to.setRawStatusCode(response.status());
        response.headers().forEach((name, values) -> to.getHeaders().addAll(name, values));
        if (response.contentType() != null) {
            to.getHeaders().set(HttpHeaders.CONTENT_TYPE, response.contentType());
        }
    }

    private Mono<ServerResponse> connect(ServerWebExchange exchange, Route route, RequestSnapshot snapshot) {
        URI uri = exchange.getRequest().getURI();
        route.negotiate(snapshot, new Origin(uri.getScheme(), uri.getHost(), uri.getPort()));
        ReactiveServer server = ReactiveServer.of(exchange);
        int overhead = route.spec.type() == WebRoute.Type.SSE ? server.requestOverhead() : server.webSocketOverhead();
        return MonoType.<WebClientConnection>call(() -> connections.open(route, snapshot, overhead), false)
                .publishOn(server.scheduler())
                .flatMap(connection -> writing(current -> route.spec.type() == WebRoute.Type.SSE
                        ? ReactiveClientChannel.sse(current.getResponse(), connection, server)
                        : server.upgrade(current, connection, snapshot.subprotocol())))
                .switchIfEmpty(Mono.defer(() -> respond(WebClientConnection.EMPTY_STREAM)));
    }
}
