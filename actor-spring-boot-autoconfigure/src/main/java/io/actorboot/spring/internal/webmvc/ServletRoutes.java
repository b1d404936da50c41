package io.actorboot.spring.internal.webmvc;

import static java.util.Objects.requireNonNull;

import io.actorboot.spring.internal.web.Connection;
import io.actorboot.spring.internal.web.Connections;
import io.actorboot.spring.internal.web.Failures;
import io.actorboot.spring.internal.web.Refusal;
import io.actorboot.spring.internal.web.RequestFacts;
import io.actorboot.spring.internal.web.Response;
import io.actorboot.spring.internal.web.Route;
import io.actorboot.spring.internal.web.RouteTable;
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
import org.springframework.http.MediaType;
import org.springframework.http.server.PathContainer;
import org.springframework.http.server.ServletServerHttpRequest;
import org.springframework.util.MultiValueMap;
import org.springframework.web.cors.CorsUtils;
import org.springframework.web.servlet.function.HandlerFunction;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;

/** Serves the routes on MVC. Like a controller, a request's thread waits for its answer. */
public final class ServletRoutes implements RouterFunction<ServerResponse> {

    private static final Pattern IPV4 = Pattern.compile("((25[0-5]|(2[0-4]|1\\d|[1-9]?)\\d)(\\.(?!$)|$)){4}");

    /** In brackets, text that is no address is not looked up. */
    private static final Pattern IPV6 = Pattern.compile("\\p{XDigit}*:[\\p{XDigit}:.]+");

    private final RouteTable table;
    private final Connections connections;

    public ServletRoutes(RouteTable table, Connections connections) {
        this.table = table;
        this.connections = connections;
    }

    @Override
    public Optional<HandlerFunction<ServerResponse>> route(ServerRequest request) {
        // An error page is the application's own, whatever a route's path covers.
        if (table.isEmpty() || request.servletRequest().getDispatcherType() == DispatcherType.ERROR) {
            return Optional.empty();
        }
        PathContainer path = request.requestPath().pathWithinApplication();
        RouteTable.Match match = table.match(path, request.servletRequest()::getHeader);
        if (match == null) {
            return Optional.empty();
        }
        request.attributes().put(RouterFunctions.MATCHING_PATTERN_ATTRIBUTE, match.pattern());
        return Optional.of(same -> (DirectResponse) (in, out, context) -> {
            try {
                serve(in, out, match.route(), factsOf(same, path, match));
            } catch (Refusal refusal) {
                write(out, requireNonNull(Failures.responseTo(refusal)));
            }
            return null;
        });
    }

    private static RequestFacts factsOf(ServerRequest request, PathContainer path, RouteTable.Match match) {
        HttpServletRequest in = request.servletRequest();
        return new RequestFacts(
                in.getMethod(),
                path.value(),
                match.variables(),
                in.getQueryString(),
                request.headers().asHttpHeaders(),
                in.getUserPrincipal(),
                addressOf(in.getRemoteAddr(), in.getRemotePort()),
                addressOf(in.getLocalAddr(), in.getLocalPort()));
    }

    /** A proxy's header may have put any text in place of the address, which must not be looked up. */
    private static InetSocketAddress addressOf(String host, int port) {
        int valid = Math.clamp(port, 0, 65_535);
        return IPV4.matcher(host).matches()
                ? new InetSocketAddress(host, valid)
                : IPV6.matcher(host).matches()
                        ? new InetSocketAddress("[" + host + "]", valid)
                        : InetSocketAddress.createUnresolved(host, valid);
    }

    private void serve(HttpServletRequest in, HttpServletResponse out, Route route, RequestFacts facts)
            throws IOException {
        if (route.spec.type() == WebRoute.Type.HTTP) {
            write(out, route.call(facts, bodyOf(in, route)));
            return;
        }
        route.checkHandshake(facts, CorsUtils.isCorsRequest(in));
        Connection connection;
        try {
            connection = connections.open(route, facts).join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException failure ? failure : e;
        }
        if (route.spec.type() == WebRoute.Type.SSE) {
            SseWire.open(in, out, connection);
        } else {
            SocketWire.upgrade(in, out, connection);
        }
    }

    private static byte[] bodyOf(HttpServletRequest in, Route route) throws IOException {
        long declared = in.getContentLengthLong();
        route.checkLength(declared);
        boolean isForm = String.valueOf(in.getContentType()).startsWith(MediaType.APPLICATION_FORM_URLENCODED_VALUE);
        byte[] body = in.getInputStream().isFinished()
                ? new byte[0]
                : in.getInputStream().readNBytes(declared >= 0 ? (int) declared : route.spec.maxSize() + 1);
        boolean hasParts = Route.isMultipart(in.getHeader(HttpHeaders.CONTENT_TYPE));
        if (body.length == 0
                && (declared > 0 || hasParts || (isForm && in.getHeader(HttpHeaders.TRANSFER_ENCODING) != null))) {
            // A filter has asked for a parameter, and so the container has taken the form apart.
            if (in.getQueryString() != null || !isForm) {
                throw Refusal.readByAFilter();
            }
            body = new ServletServerHttpRequest(in).getBody().readAllBytes();
        }
        route.checkLength(body.length);
        return body;
    }

    static void write(HttpServletResponse to, Response response) throws IOException {
        to.setStatus(response.status());
        response.headers().forEach((name, values) -> values.forEach(value -> to.addHeader(name, value)));
        if (response.contentType() != null) {
            to.setContentType(response.contentType());
        }
        if (response.body().length > 0) {
            to.setContentLength(response.body().length);
            to.getOutputStream().write(response.body());
        }
    }

    /**
     * A response that does all of its own writing. Spring's would first look at preconditions, which are the target's.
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
