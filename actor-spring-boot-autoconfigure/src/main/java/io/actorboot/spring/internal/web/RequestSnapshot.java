package io.actorboot.spring.internal.web;

import io.actorboot.io.ConnectionInfo;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.security.Principal;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/** A request's metadata from MVC or WebFlux. It is a copy, so it stays valid when the server reuses its objects. */
public class RequestSnapshot implements ConnectionInfo {

    final String method;

    /** The memory that a header or a parameter takes, in addition to its text. */
    private static final int ENTRY = 128;

    private static final int LONGEST_KEPT_PATH = 100;

    // These fields change only in dropDetails.
    private String path;
    private Map<String, String> variables;
    private Map<String, List<String>> query;
    private Map<String, List<String>> headers;

    private final @Nullable Principal principal;
    private final @Nullable InetSocketAddress remote;
    private final @Nullable InetSocketAddress local;

    /** It is set before a target sees the request. */
    @Nullable
    String subprotocol;

    public RequestSnapshot(
            String method,
            String path,
            Map<String, String> variables,
            @Nullable String rawQuery,
            HttpHeaders headers,
            @Nullable Principal principal,
            @Nullable InetSocketAddress remote,
            @Nullable InetSocketAddress local) {
        this(
                method,
                path,
                variables,
                rawQuery == null ? Map.of() : decode(rawQuery),
                copyOf(headers),
                principal,
                remote,
                local);
    }

    private static Map<String, List<String>> copyOf(HttpHeaders headers) {
        Map<String, List<String>> copied = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        headers.forEach((name, values) -> copied.put(name, List.copyOf(values)));
        return copied;
    }

    RequestSnapshot(
            String method,
            String path,
            Map<String, String> variables,
            Map<String, List<String>> query,
            Map<String, List<String>> headers,
            @Nullable Principal principal,
            @Nullable InetSocketAddress remote,
            @Nullable InetSocketAddress local) {
        this.method = method;
        this.path = path;
        this.variables = variables;
        this.query = query;
        this.headers = Collections.unmodifiableMap(headers);
        this.principal = principal;
        this.remote = remote;
        this.local = local;
    }

    RequestSnapshot(RequestSnapshot other) {
        this.method = other.method;
        this.path = other.path;
        this.variables = other.variables;
        this.query = other.query;
        this.headers = other.headers;
        this.principal = other.principal;
        this.remote = other.remote;
        this.local = other.local;
    }

    /** The servlet container's parameters are not used, because they include the fields of a form in the body. */
    private static Map<String, List<String>> decode(String rawQuery) {
        try {
            return Collections.unmodifiableMap(Arrays.stream(rawQuery.split("&"))
                    .filter(pair -> !pair.isEmpty())
                    .map(pair -> pair.split("=", 2))
                    .collect(Collectors.groupingBy(
                            pair -> URLDecoder.decode(pair[0], StandardCharsets.UTF_8),
                            LinkedHashMap::new,
                            Collectors.mapping(
                                    pair -> pair.length == 1 ? "" : URLDecoder.decode(pair[1], StandardCharsets.UTF_8),
                                    Collectors.toUnmodifiableList()))));
        } catch (IllegalArgumentException e) {
            throw new HttpRejection(400, "The query has a malformed escape.");
        }
    }

    /** Returns about how many bytes this object takes. */
    final long size() {
        return ENTRY + 2L * path.length() + sizeOf(query) + sizeOf(headers);
    }

    private static long sizeOf(Map<String, List<String>> entries) {
        long size = 0;
        for (Map.Entry<String, List<String>> entry : entries.entrySet()) {
            for (String value : entry.getValue()) {
                size += ENTRY + entry.getKey().length() + value.length();
            }
        }
        return size;
    }

    /** Frees whatever a client can make large. Call it only if no handler has seen the request, or will. */
    final void dropDetails() {
        path = path.substring(0, Math.min(path.length(), LONGEST_KEPT_PATH));
        variables = Map.of();
        query = Map.of();
        headers = Map.of();
    }

    final @Nullable String header(String name) {
        List<String> values = headers.get(name);
        return values == null || values.isEmpty() ? null : values.getFirst();
    }

    @Override
    public final Optional<InetSocketAddress> remoteAddress() {
        return Optional.ofNullable(remote);
    }

    @Override
    public final Optional<InetSocketAddress> localAddress() {
        return Optional.ofNullable(local);
    }

    @Override
    public final String path() {
        return path;
    }

    @Override
    public final Map<String, String> variables() {
        return variables;
    }

    @Override
    public final Map<String, List<String>> query() {
        return query;
    }

    @Override
    public final Map<String, List<String>> headers() {
        return headers;
    }

    @Override
    public final Optional<Principal> principal() {
        return Optional.ofNullable(principal);
    }

    @Override
    public final Optional<String> lastEventId() {
        // Browsers send this header as UTF-8, but servers decode every header as Latin-1.
        return Optional.ofNullable(header("Last-Event-ID"))
                .map(id -> new String(id.getBytes(StandardCharsets.ISO_8859_1), StandardCharsets.UTF_8));
    }

    @Override
    public final Optional<String> subprotocol() {
        return Optional.ofNullable(subprotocol);
    }

    @Override
    public final Optional<String> tag() {
        return Optional.empty();
    }
}
