package io.actorboot.spring.internal.webflux;

import io.actorboot.spring.internal.web.Failures;
import io.actorboot.spring.internal.web.Response;
import org.springframework.core.annotation.Order;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebExceptionHandler;
import reactor.core.publisher.Mono;

/** Answers for the failed calls that no handler of the application has. It comes just before Boot's own error page. */
@Order(-2)
public final class ReactiveFailures implements WebExceptionHandler {

    @Override
    public Mono<Void> handle(ServerWebExchange exchange, Throwable failure) {
        Response response = exchange.getResponse().isCommitted() ? null : Failures.responseTo(failure);
        return response == null ? Mono.error(failure) : ReactiveRoutes.write(exchange.getResponse(), response);
    }
}
