package io.actorboot.spring.internal.actuator;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.security.web.server.csrf.CsrfToken;
import org.springframework.web.context.request.RequestAttributes;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/** Finds Spring Security's CSRF token for the current request, because an endpoint cannot take it as a parameter. */
public interface CsrfTokens {

    /** Applies the function to the token, or to null. Returns the result, or on WebFlux a {@code Mono} of it. */
    Object answer(Function<@Nullable Token, Object> answer);

    /** A token, and the name of the header in which to send it. */
    record Token(String header, String value) {}

    /** Without Spring Security. */
    final class None implements CsrfTokens {
        @Override
        public Object answer(Function<@Nullable Token, Object> answer) {
            return answer.apply(null);
        }
    }

    /** On MVC. */
    final class Servlet implements CsrfTokens {
        @Override
        public Object answer(Function<@Nullable Token, Object> answer) {
            RequestAttributes request = RequestContextHolder.getRequestAttributes();
            Object found = request == null
                    ? null
                    : request.getAttribute(
                            org.springframework.security.web.csrf.CsrfToken.class.getName(),
                            RequestAttributes.SCOPE_REQUEST);
            return answer.apply(
                    found instanceof org.springframework.security.web.csrf.CsrfToken token
                            ? new Token(token.getHeaderName(), token.getToken())
                            : null);
        }
    }

    /** On WebFlux, where the security filters put the exchange into Reactor's context. */
    final class Reactive implements CsrfTokens {
        @Override
        public Object answer(Function<@Nullable Token, Object> answer) {
            return Mono.deferContextual(
                            context -> Mono.justOrEmpty(context.<ServerWebExchange>getOrEmpty(ServerWebExchange.class)))
                    .flatMap(exchange ->
                            exchange.getAttributeOrDefault(CsrfToken.class.getName(), Mono.<CsrfToken>empty()))
                    .map(token -> answer.apply(new Token(token.getHeaderName(), token.getToken())))
                    .switchIfEmpty(Mono.fromSupplier(() -> answer.apply(null)));
        }
    }
}
