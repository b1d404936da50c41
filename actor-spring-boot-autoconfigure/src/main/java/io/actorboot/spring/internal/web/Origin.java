package io.actorboot.spring.internal.web;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/**
 * The origin at which the server believes that it was reached.
 *
 * @param port the port, or a negative number if the request names none
 */
public record Origin(@Nullable String scheme, @Nullable String host, int port) {

    /**
     * Returns whether the handshake comes from a page of this origin. A proxy may report the scheme as {@code ws} or
     * {@code wss}, which Spring and the servers do not take for the page's {@code http} or {@code https}. The proxy's
     * header can be trusted here, because a page cannot add a header to a handshake.
     */
    boolean isOriginOf(RequestSnapshot handshake) {
        URI page;
        try {
            page = new URI(String.valueOf(handshake.header(HttpHeaders.ORIGIN)));
        } catch (URISyntaxException e) {
            return false;
        }
        String forwarded = handshake.header("X-Forwarded-Proto");
        return page.getRawAuthority() != null
                && host != null
                && nameOf(host).equals(nameOf(page.getRawAuthority().replaceFirst(":\\d+$", "")))
                && (matches(page, scheme) || (forwarded != null && matches(page, forwarded.split(",", -1)[0].strip())));
    }

    private boolean matches(URI page, @Nullable String reported) {
        String pageScheme = String.valueOf(page.getScheme()).toLowerCase(Locale.ROOT);
        int usualPort = pageScheme.equals("https") ? 443 : 80;
        String authority = page.getRawAuthority();
        String pagePort =
                authority.matches(".*:\\d+") ? authority.substring(authority.lastIndexOf(':') + 1) : "" + usualPort;
        // A server that has missed the proxy's TLS fills in port 80.
        int ownPort = port < 0 || (port == 80 && !"https".equalsIgnoreCase(scheme)) ? usualPort : port;
        return pageScheme.equals(
                        String.valueOf(reported).toLowerCase(Locale.ROOT).replaceFirst("^ws", "http"))
                && pagePort.equals(String.valueOf(ownPort));
    }

    private static String nameOf(String host) {
        return host.toLowerCase(Locale.ROOT).replaceAll("^\\[|[].]$", "");
    }
}
