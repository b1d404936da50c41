package io.actorboot.spring.web;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A path that leads to actors. Declare it as a bean, or add it through {@link WebRoutes}. Immutable: each {@code with}
 * method returns a changed copy. A path is a Spring {@code PathPattern}, and a target a process's name.
 */
public final class WebRoute {

    private final Values values;

    private WebRoute(Values values) {
        this.values = values;
    }

    /** Returns a route to one or more targets, which take turns. */
    public static WebRoute to(Type type, String path, String... targets) {
        if (targets.length == 0) {
            throw new IllegalArgumentException("a route needs a target, a topic or a group");
        }
        return new WebRoute(new Values(type, path, List.of(targets), null));
    }

    /** Returns a WebSocket or SSE route that streams a topic, whose name may have the path's {@code {variables}}. */
    public static WebRoute ofTopic(Type type, String path, String topic) {
        if (type == Type.HTTP) {
            throw new IllegalArgumentException("only a WebSocket or SSE route can stream a topic");
        }
        return new WebRoute(new Values(type, path, List.of(), requireNonNull(topic, "topic")));
    }

    /** Returns a WebSocket or SSE route that only puts its clients in a group. See {@link #withGroup}. */
    public static WebRoute ofGroup(Type type, String path, String group) {
        return new WebRoute(new Values(type, path, List.of(), null)).withGroup(group);
    }

    /**
     * Puts each client in a {@linkplain io.actorboot.cluster.Group group}, whose name may have the path's {@code
     * {variables}}. A client joins when the target has accepted it, and its label is the name of its principal. Its
     * connection stays open when the target's process ends, and the next process gets {@code Connected} again.
     */
    public WebRoute withGroup(String group) {
        if (values.type == Type.HTTP || values.topic != null) {
            throw new IllegalArgumentException("only a WebSocket or SSE route with no topic can have a group");
        }
        if (group.isEmpty()) {
            throw new IllegalArgumentException("the name of its group is empty");
        }
        return with(copy -> copy.group = group);
    }

    /** Sets the key of a keyed target, from the path's {@code {variables}}. */
    public WebRoute withKey(String key) {
        return with(copy -> copy.key = requireNonNull(key, "key"));
    }

    /** Puts the targets or the topic on another node, which must be a Spring application if it has the targets. */
    public WebRoute withNode(String nodeName) {
        if (!nodeName.matches("[^@]+(@[^@]+)?")) {
            throw new IllegalArgumentException("its node must be name@host, but is '" + nodeName + "'");
        }
        return with(copy -> copy.node = nodeName);
    }

    /** Sets how long the target may take to answer a request or accept a connection. The default is the node's. */
    public WebRoute withTimeout(Duration timeout) {
        return with(copy -> copy.timeout = positive(timeout, "timeout"));
    }

    /** Sets the most bytes of a request's body or of a WebSocket message. The defaults are 10 MB and 1 MB. */
    public WebRoute withMaxSize(int bytes) {
        return with(copy -> copy.maxSize = positive(bytes, "max-size"));
    }

    /** Sets how many requests may wait for their answers before further ones get 503. The default is 10,000. */
    public WebRoute withMaxPending(int requests) {
        return with(copy -> copy.maxPending = positive(requests, "max-pending"));
    }

    /**
     * Sets how much may wait for a client that does not read before it is cut off: 4 MB or 10,000 messages by default.
     */
    public WebRoute withWriteBuffer(int bytes, int messages) {
        return with(copy -> {
            copy.writeBuffer = positive(bytes, "write-buffer");
            copy.writeBufferMessages = positive(messages, "write-buffer-messages");
        });
    }

    /** Sets the time between SSE comments or WebSocket pings. The default is 30 seconds. */
    public WebRoute withHeartbeat(Duration heartbeat) {
        return with(copy -> copy.heartbeat = positive(heartbeat, "heartbeat"));
    }

    /**
     * Sets the other origins that may open a WebSocket, such as {@code https://*.example.com}, or {@code *} for all.
     */
    public WebRoute withAllowedOrigins(String... patterns) {
        return with(copy -> copy.allowedOrigins = List.of(patterns));
    }

    /** Sets whether WebSocket messages are compressed for clients that offer it. By default they are not. */
    public WebRoute withCompression(boolean compression) {
        return with(copy -> copy.compression = compression);
    }

    /**
     * Sets the WebSocket subprotocols that the route speaks. A client gets the first of its own list that is among
     * them, and {@link io.actorboot.io.ConnectionInfo#subprotocol()} tells the target which that is.
     */
    public WebRoute withSubprotocols(String... names) {
        for (String name : names) {
            if (values.type != Type.WEBSOCKET || !name.matches("[\\w!#$%&'*+.^`|~-]{1,255}")) {
                throw new IllegalArgumentException(
                        "'" + name + "' cannot be its subprotocol. Only a WebSocket route has"
                                + " subprotocols, and their names have no spaces, commas or slashes");
            }
        }
        return with(copy -> copy.subprotocols = List.of(names));
    }

    /** Returns the type. */
    public Type type() {
        return values.type;
    }

    /** Returns the path pattern. */
    public String path() {
        return values.path;
    }

    /** Returns the targets' names, which are none if the route has only a topic or a group. */
    public List<String> targets() {
        return values.targets;
    }

    /** Returns the topic, if the route streams one. */
    public Optional<String> topic() {
        return Optional.ofNullable(values.topic);
    }

    /** Returns the group of the route's clients, if it has one. */
    public Optional<String> group() {
        return Optional.ofNullable(values.group);
    }

    /** Returns the key, if one is set. */
    public Optional<String> key() {
        return Optional.ofNullable(values.key);
    }

    /** Returns the node of the targets or the topic, if one is set. */
    public Optional<String> node() {
        return Optional.ofNullable(values.node);
    }

    /** Returns the time-out, if one is set. */
    public Optional<Duration> timeout() {
        return Optional.ofNullable(values.timeout);
    }

    /** Returns the most bytes of a body or a message. */
    public int maxSize() {
        return values.maxSize;
    }

    /** Returns how many requests may wait. */
    public int maxPending() {
        return values.maxPending;
    }

    /** Returns how many bytes may wait for a client. */
    public int writeBuffer() {
        return values.writeBuffer;
    }

    /** Returns how many messages may wait for a client. */
    public int writeBufferMessages() {
        return values.writeBufferMessages;
    }

    /** Returns the time between heartbeats. */
    public Duration heartbeat() {
        return values.heartbeat;
    }

    /** Returns the patterns of the other origins that are allowed. */
    public List<String> allowedOrigins() {
        return values.allowedOrigins;
    }

    /** Returns the WebSocket subprotocols that the route speaks. */
    public List<String> subprotocols() {
        return values.subprotocols;
    }

    /** Returns whether WebSocket messages may be compressed. */
    public boolean compression() {
        return values.compression;
    }

    private static int positive(int value, String what) {
        if (value < 1) {
            throw new IllegalArgumentException("its " + what + " must be positive, but is " + value);
        }
        return value;
    }

    private static Duration positive(Duration value, String what) {
        if (!value.isPositive()) {
            throw new IllegalArgumentException("its " + what + " must be positive, but is " + value.toMillis() + "ms");
        }
        return value;
    }

    private WebRoute with(Consumer<Values> change) {
        Values copy = values.copy();
        change.accept(copy);
        return new WebRoute(copy);
    }

    /** What a route speaks. */
    public enum Type {
        /** Each request is a call with an {@link HttpCall}. */
        HTTP,
        /** Each client is a connection that reads and writes. */
        WEBSOCKET,
        /** Each client is a connection that writes server-sent events. */
        SSE
    }

    /** Changed only before it is put behind the final field. */
    private static final class Values {

        private static final int MB = 1_024 * 1_024;

        final Type type;
        final String path;
        final List<String> targets;
        final @Nullable String topic;

        @Nullable
        String key;

        @Nullable
        String group;

        @Nullable
        Duration timeout;

        @Nullable
        String node;

        int maxSize;
        int maxPending = 10_000;
        int writeBuffer = 4 * MB;
        int writeBufferMessages = 10_000;
        Duration heartbeat = Duration.ofSeconds(30);
        List<String> allowedOrigins = List.of();
        List<String> subprotocols = List.of();
        boolean compression;

        Values(Type type, String path, List<String> targets, @Nullable String topic) {
            this.type = requireNonNull(type, "type");
            this.path = requireNonNull(path, "path");
            this.targets = targets;
            this.topic = topic;
            this.maxSize = type == Type.HTTP ? 10 * MB : MB;
        }

        Values copy() {
            Values copy = new Values(type, path, targets, topic);
            copy.key = key;
            copy.group = group;
            copy.node = node;
            copy.timeout = timeout;
            copy.maxSize = maxSize;
            copy.maxPending = maxPending;
            copy.writeBuffer = writeBuffer;
            copy.writeBufferMessages = writeBufferMessages;
            copy.heartbeat = heartbeat;
            copy.allowedOrigins = allowedOrigins;
            copy.subprotocols = subprotocols;
            copy.compression = compression;
            return copy;
        }
    }
}
