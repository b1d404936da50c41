package io.actorboot.cli.internal.observe;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.URLEncoder;
import java.util.List;
import java.util.regex.Pattern;
import org.springframework.http.HttpStatus;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/**
 * Protects the Observer page, and redirects {@code /} to the page.
 *
 * <p>The page asks for no password. The filter therefore refuses a request from another origin, and a request whose
 * {@code Host} header does not name this machine. Otherwise a web site could use the page by pointing its own host name
 * at this machine (DNS rebinding).
 */
final class LocalAccessFilter implements WebFilter {

    private static final Pattern OWN_HOST = Pattern.compile("(?i)(localhost|127\\.0\\.0\\.1|\\[::1])(:\\d+)?");
    private static final String PAGE = "/actuator/observer";

    private volatile URI startPage = URI.create(PAGE + "#/network");

    void chooseStartPage(List<String> nodes) {
        if (nodes.size() == 1) {
            startPage = URI.create(PAGE + "?node=" + URLEncoder.encode(nodes.getFirst(), UTF_8) + "#/");
        }
    }

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        ServerHttpResponse response = exchange.getResponse();
        String host = String.valueOf(exchange.getRequest().getHeaders().getFirst("Host"));
        String origin = exchange.getRequest().getHeaders().getOrigin();
        if (!OWN_HOST.matcher(host).matches() || (origin != null && !origin.equals("http://" + host))) {
            response.setStatusCode(HttpStatus.FORBIDDEN);
        } else if (exchange.getRequest().getPath().value().equals("/")) {
            response.setStatusCode(HttpStatus.FOUND);
            response.getHeaders().setLocation(startPage);
        } else {
            return chain.filter(exchange);
        }
        return response.setComplete();
    }
}
