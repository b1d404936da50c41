package io.actorboot.spring.internal.webflux;

import io.actorboot.spring.internal.context.MonoType;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/** Gives a request's locale to the calls that its route or controller makes. WebFlux keeps it on no thread. */
public final class LocaleFilter implements WebFilter {

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        return chain.filter(exchange).contextWrite(MonoType.contextOfLocale(exchange::getLocaleContext));
    }
}
