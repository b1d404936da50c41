package io.actorboot.spring.web;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The HTTP response to an {@link HttpCall}. Immutable: each {@code with} method returns a changed copy. */
public final class HttpReply {

    private static final Pattern NAME = Pattern.compile("[\\w!#$%&'*+.^`|~-]+");
    private static final Pattern VALUE = Pattern.compile("[\\t\\x20-\\x7E\\xA0-\\xFF]*");

    private final int status;
    private final Map<String, List<String>> headers;
    private final @Nullable Object body;

    private HttpReply(int status, Map<String, List<String>> headers, @Nullable Object body) {
        this.status = status;
        this.headers = headers;
        this.body = body;
    }

    /** Returns a reply with status 200 and the given {@linkplain #withBody body}. */
    public static HttpReply ok(Object body) {
        return of(200).withBody(body);
    }

    /** Returns a reply with the given status and no body. The status must be from 200 to 599. */
    public static HttpReply of(int status) {
        if (status < 200 || status > 599) {
            throw new IllegalArgumentException("a reply's status must be from 200 to 599, but is " + status);
        }
        return new HttpReply(status, Map.of(), null);
    }

    /**
     * Sets the body. A {@code String} is written as plain text, a {@code byte[]} is written unchanged, and any other
     * object is written as JSON. The content type follows from the body's type, unless you set a {@code Content-Type}
     * header.
     */
    public HttpReply withBody(Object body) {
        return new HttpReply(status, headers, requireNonNull(body, "body"));
    }

    /**
     * Adds a header.
     *
     * @throws IllegalArgumentException if the name or value has a character that HTTP does not allow, such as a line
     *     break
     */
    public HttpReply withHeader(String name, String value) {
        if (!NAME.matcher(name).matches() || !VALUE.matcher(value).matches()) {
            throw new IllegalArgumentException(
                    "a header's name must be a token, and its value one line of Latin-1 text");
        }
        Map<String, List<String>> more = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        more.putAll(headers);
        more.merge(
                name,
                List.of(value),
                (before, added) ->
                        Stream.concat(before.stream(), added.stream()).toList());
        return new HttpReply(status, Collections.unmodifiableMap(more), body);
    }

    /** Returns the status. */
    public int status() {
        return status;
    }

    /** Returns the headers. The header names in the map are case-insensitive. */
    public Map<String, List<String>> headers() {
        return headers;
    }

    /** Returns the body, if there is one. */
    public Optional<Object> body() {
        return Optional.ofNullable(body);
    }
}
