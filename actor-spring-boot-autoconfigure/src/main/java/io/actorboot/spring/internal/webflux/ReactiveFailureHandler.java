package io.actorboot.spring.internal.webflux;

import io.actorboot.spring.internal.web.FailureResponses;
import io.actorboot.spring.internal.web.RenderedResponse;
import org.springframework.core.annotation.Order;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebExceptionHandler;
import reactor.core.publisher.Mono;

/**
 * Writes the response for a failed call that none of the application's exception handlers has handled. It is ordered
 * just before Spring Boot's error page.
 */
@Order(-2)
public final class ReactiveFailureHandler implements WebExceptionHandler {

    @Override
    public Mono<Void> handle(ServerWebExchange exchange, Throwable failure) {
        RenderedResponse response = exchange.getResponse().isCommitted() ? null : FailureResponses.responseTo(failure);
        return response == null ? Mono.error(failure) : ReactiveRoutes.write(exchange.getResponse(), response);
    }
}
