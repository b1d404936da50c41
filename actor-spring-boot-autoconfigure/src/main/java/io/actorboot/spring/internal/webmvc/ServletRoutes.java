package io.actorboot.spring.internal.webmvc;

import static java.util.Objects.requireNonNull;

import io.actorboot.spring.internal.servlet.ServletWebSocketUpgrade;
import io.actorboot.spring.internal.web.FailureResponses;
import io.actorboot.spring.internal.web.HttpRejection;
import io.actorboot.spring.internal.web.Origin;
import io.actorboot.spring.internal.web.Overhead;
import io.actorboot.spring.internal.web.RenderedResponse;
import io.actorboot.spring.internal.web.RequestSnapshot;
import io.actorboot.spring.internal.web.Route;
import io.actorboot.spring.internal.web.RouteTable;
import io.actorboot.spring.internal.web.WebClientConnection;
import io.actorboot.spring.internal.web.WebConnectionRegistry;
import io.actorboot.spring.web.WebRoute;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.regex.Pattern;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.server.PathContainer;
import org.springframework.util.MultiValueMap;
import org.springframework.web.servlet.function.HandlerFunction;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;

/** Serves the routes on MVC. As with a controller, the request's thread waits for the reply. */
public final class ServletRoutes implements RouterFunction<ServerResponse> {

    private static final Pattern IPV4 = Pattern.compile("((25[0-5]|(2[0-4]|1\\d|[1-9]?)\\d)(\\.(?!$)|$)){4}");

    /** Text that matches is put in brackets, so that it causes no DNS lookup even if it is not a valid address. */
    private static final Pattern IPV6 = Pattern.compile("\\p{XDigit}*:[\\p{XDigit}:.]+");

    private final RouteTable table;
    private final WebConnectionRegistry connections;

    public ServletRoutes(RouteTable table, WebConnectionRegistry connections) {
        this.table = table;
        this.connections = connections;
    }

    @Override
    public Optional<HandlerFunction<ServerResponse>> route(ServerRequest request) {
        // The application's error page is never routed to an actor, even if a route's pattern matches its path.
        if (table.isEmpty() || request.servletRequest().getDispatcherType() == DispatcherType.ERROR) {
            return Optional.empty();
        }
        PathContainer path = request.requestPath().pathWithinApplication();
        RouteTable.Match match = table.match(path, request.servletRequest()::getHeader);
        if (match == null) {
            return Optional.empty();
        }
        request.attributes().put(RouterFunctions.MATCHING_PATTERN_ATTRIBUTE, match.pattern());
        return Optional.of(matched -> (DirectResponse) (in, out, context) -> {
            try {
                serve(in, out, match.route(), snapshotOf(matched, path, match));
            } catch (HttpRejection rejection) {
                write(out, requireNonNull(FailureResponses.responseTo(rejection)));
            }
            return null;
        });
    }

    private static RequestSnapshot snapshotOf(ServerRequest request, PathContainer path, RouteTable.Match match) {
        HttpServletRequest in = request.servletRequest();
        return new RequestSnapshot(
                in.getMethod(),
                path.value(),
                match.variables(),
                in.getQueryString(),
                request.headers().asHttpHeaders(),
                in.getUserPrincipal(),
                addressOf(in.getRemoteAddr(), in.getRemotePort()),
                addressOf(in.getLocalAddr(), in.getLocalPort()));
    }

    /** A proxy's header may have replaced the address with any text, which must not cause a DNS lookup. */
    private static InetSocketAddress addressOf(String host, int port) {
        int valid = Math.clamp(port, 0, 65_535);
        return IPV4.matcher(host).matches()
                ? new InetSocketAddress(host, valid)
                : IPV6.matcher(host).matches()
                        ? new InetSocketAddress("[" + host + "]", valid)
                        : InetSocketAddress.createUnresolved(host, valid);
    }

    private void serve(HttpServletRequest in, HttpServletResponse out, Route route, RequestSnapshot snapshot)
            throws IOException {
        if (route.spec.type() == WebRoute.Type.HTTP) {
            new ServletCall(route, in, out).serve(snapshot);
            return;
        }
        route.negotiate(snapshot, new Origin(in.getScheme(), in.getServerName(), in.getServerPort()));
        WebClientConnection connection;
        try {
            int overhead =
                    route.spec.type() == WebRoute.Type.SSE ? Overhead.SERVLET_REQUEST : Overhead.SERVLET_WEBSOCKET;
            connection = connections.open(route, snapshot, overhead).join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException failure ? failure : e;
        }
        if (connection == null) {
            write(out, WebClientConnection.EMPTY_STREAM);
        } else if (route.spec.type() == WebRoute.Type.SSE) {
            ServletSseChannel.open(in, out, connection);
        } else {
            ServletWebSocketUpgrade.run(in, out, connection, snapshot.subprotocol());
        }
    }

    static void write(HttpServletResponse to, RenderedResponse response) throws IOException {
        writeHead(to, response);
        if (response.body().length > 0) {
            to.getOutputStream().write(response.body());
        }
    }

    static void writeHead(HttpServletResponse to, RenderedResponse response) {
        to.setStatus(response.status());
        response.headers().forEach((name, values) -> values.forEach(value -> to.addHeader(name, value)));
        if (response.contentType() != null) {
            to.setContentType(response.contentType());
        }
        if (response.body().length > 0) {
            to.setContentLength(response.body().length);
        }
    }

    /**
     * A response that writes itself. Spring's own responses would first evaluate conditional headers such as
     * {@code If-None-Match}, which is the target's job.
     */
    private interface DirectResponse extends ServerResponse {
        @Override
        default HttpStatusCode statusCode() {
            return HttpStatus.OK;
        }

        @Override
        default HttpHeaders headers() {
            return HttpHeaders.EMPTY;
        }

        @Override
        default MultiValueMap<String, Cookie> cookies() {
            return MultiValueMap.fromMultiValue(Map.of());
        }
    }
}
