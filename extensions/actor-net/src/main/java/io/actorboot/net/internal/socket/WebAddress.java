package io.actorboot.net.internal.socket;

import io.actorboot.ExitStatus;
import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.net.internal.tcp.TlsEngines;
import io.actorboot.remote.Tls;
import io.actorboot.spi.io.Framer;
import io.actorboot.spi.io.StreamOptions;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponse;
import java.net.URI;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The address, request headers and settings of a WebSocket or SSE client. */
public record WebAddress(URI uri, List<Map.Entry<String, String>> headers, TcpOptions tcp, int maxSize) {

    public static WebAddress of(String address, String plainScheme, String secureScheme) {
        URI uri = URI.create(URI.create(address).toASCIIString());
        boolean isSecure = secureScheme.equalsIgnoreCase(uri.getScheme());
        if (!(isSecure || plainScheme.equalsIgnoreCase(uri.getScheme()))
                || uri.getHost() == null
                || uri.getRawUserInfo() != null) {
            // The message omits the address, which may contain a secret.
            throw new IllegalArgumentException("the address must begin with " + plainScheme + ":// or " + secureScheme
                    + "://, and a host with no underscore. A password goes in a header");
        }
        String host = uri.getHost().replaceAll("^\\[|]$", "");
        TcpOptions tcp = TcpOptions.at(host, uri.getPort() >= 0 ? uri.getPort() : isSecure ? 443 : 80);
        return new WebAddress(
                uri,
                List.of(),
                isSecure ? tcp.withTls(Tls.of(TlsEngines::defaultContext)) : tcp,
                Framer.Source.MAX_SIZE);
    }

    public WebAddress withHeader(String name, String value) {
        new DefaultHttpHeaders().add(name, value); // throws for a line break or any other invalid header
        return new WebAddress(
                uri,
                Stream.concat(headers.stream(), Stream.of(Map.entry(name, value)))
                        .toList(),
                tcp,
                maxSize);
    }

    public WebAddress with(UnaryOperator<TcpOptions> change) {
        return new WebAddress(uri, headers, change.apply(tcp), maxSize);
    }

    public WebAddress withStream(UnaryOperator<StreamOptions> change) {
        return with(options -> options.with(change));
    }

    public WebAddress withTls(Tls tls) {
        if (tcp.tls() == null) {
            throw new IllegalArgumentException("an address that begins with " + uri.getScheme() + ":// has no TLS");
        }
        return with(options -> options.withTls(tls));
    }

    public WebAddress withMaxSize(int bytes) {
        if (bytes < 1 || bytes > 1 << 30) {
            throw new IllegalArgumentException("the largest message must be from 1 byte to 1 GB, not " + bytes);
        }
        return new WebAddress(uri, headers, tcp, bytes);
    }

    /**
     * Returns the address to which a redirect leads. Another origin gets none of the headers, because any of them may
     * be a credential, and it is not shown the client's certificate.
     *
     * @throws IllegalArgumentException if the location is not valid, or would give up TLS
     */
    WebAddress redirectedTo(String location) {
        String resolved = location.startsWith("?")
                ? uri.resolve(path()) + location
                : uri.resolve(path()).resolve(location).toString();
        WebAddress next = of(resolved, "http", "https");
        if (tcp.tls() != null && next.tcp.tls() == null) {
            throw new IllegalArgumentException("it leads from https to http");
        }
        boolean isSameOrigin = (tcp.tls() == null) == (next.tcp.tls() == null)
                && next.uri.getHost().equalsIgnoreCase(uri.getHost())
                && next.tcp.address().getPort() == tcp.address().getPort();
        return isSameOrigin
                ? new WebAddress(next.uri, headers, tcp, maxSize)
                : new WebAddress(
                        next.uri,
                        List.of(),
                        next.tcp.withConnectTimeout(tcp.timeout()).with(any -> tcp.stream()),
                        maxSize);
    }

    String path() {
        return uri.getRawPath().isEmpty() ? "/" : uri.getRawPath();
    }

    HttpHeaders requestHeaders() {
        HttpHeaders all = new DefaultHttpHeaders();
        headers.forEach(header -> all.add(header.getKey(), header.getValue()));
        return all;
    }

    static Map<String, List<String>> headersOf(HttpResponse response) {
        Map<String, List<String>> all = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        response.headers()
                .names()
                .forEach(name -> all.put(name, List.copyOf(response.headers().getAll(name))));
        return Collections.unmodifiableMap(all);
    }

    static ExitStatus failureOf(HttpResponse response) {
        String location = response.headers().get("Location");
        return ExitStatus.failure(SafeText.sanitize(
                response.decoderResult().isFailure()
                        ? "the answer is not HTTP: "
                                + SafeText.rootMessage(response.decoderResult().cause())
                        : "the server has answered " + response.status()
                                + (location == null ? "" : ". Use the address that it gives: " + location)));
    }
}
