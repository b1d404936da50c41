package io.actorboot.spring.internal.webmvc;

import io.actorboot.spring.internal.web.Route;
import io.actorboot.spring.internal.web.RouteTable;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.io.IOException;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.http.MediaType;
import org.springframework.util.StringUtils;
import org.springframework.web.util.ServletRequestPathUtils;

/** Stops Spring from parsing a form or an upload that is for a route, because the target gets the raw body. */
@Order(Ordered.HIGHEST_PRECEDENCE + 10)
public final class RawBodyFilter implements Filter {

    private final RouteTable table;

    public RawBodyFilter(RouteTable table) {
        this.table = table;
    }

    @Override
    public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        chain.doFilter(
                request instanceof HttpServletRequest http && wouldBeParsed(http) && isForARoute(http)
                        ? new OctetStreamRequest(http)
                        : request,
                response);
    }

    private static boolean wouldBeParsed(HttpServletRequest request) {
        String type = request.getContentType();
        return Route.isMultipart(type)
                || (StringUtils.startsWithIgnoreCase(type, MediaType.APPLICATION_FORM_URLENCODED_VALUE)
                        && !request.getMethod().equals("POST"));
    }

    private boolean isForARoute(HttpServletRequest request) {
        try {
            return table.match(ServletRequestPathUtils.parse(request).pathWithinApplication(), request::getHeader)
                    != null;
        } catch (IllegalArgumentException malformedPath) {
            return false;
        }
    }

    /** Hides the content type from Spring. The header is unchanged, so the target still sees it. */
    private static final class OctetStreamRequest extends HttpServletRequestWrapper {

        OctetStreamRequest(HttpServletRequest request) {
            super(request);
        }

        @Override
        public String getContentType() {
            return MediaType.APPLICATION_OCTET_STREAM_VALUE;
        }
    }
}
