package io.actorboot.spring.web;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A route that passes the HTTP requests, WebSocket clients or server-sent event (SSE) clients of one path to actors.
 * Declare the route as a bean, or add it through {@link WebRoutes} while the application runs.
 *
 * <p>The route's path is a Spring {@code PathPattern}. A target is the name of a process that gets the route's requests
 * or clients.
 *
 * <p>Immutable: each {@code with} method returns a changed copy.
 */
public final class WebRoute {

    private final Values values;

    private WebRoute(Values values) {
        this.values = values;
    }

    /**
     * Returns a route that passes its requests or clients to a target. If you give several targets, the route uses them
     * in turn.
     *
     * @param type the protocol of the route
     * @param path a Spring {@code PathPattern}
     * @param targets the names of one or more processes
     */
    public static WebRoute to(Type type, String path, String... targets) {
        if (targets.length == 0) {
            throw new IllegalArgumentException("a route needs a target, a topic or a group");
        }
        return new WebRoute(new Values(type, path, List.of(targets), null));
    }

    /**
     * Returns a WebSocket or SSE route that sends the events of a topic to each client. The topic's name may contain
     * variables of the path, such as {@code {room}}.
     */
    public static WebRoute ofTopic(Type type, String path, String topic) {
        if (type == Type.HTTP) {
            throw new IllegalArgumentException("only a WebSocket or SSE route can stream a topic");
        }
        return new WebRoute(new Values(type, path, List.of(), requireNonNull(topic, "topic")));
    }

    /**
     * Returns a WebSocket or SSE route that has no target, and only adds each client to a group. See
     * {@link #withGroup}.
     */
    public static WebRoute ofGroup(Type type, String path, String group) {
        return new WebRoute(new Values(type, path, List.of(), null)).withGroup(group);
    }

    /**
     * Adds each client of a WebSocket or SSE route to a {@linkplain io.actorboot.cluster.Group group}. The group's name
     * may contain variables of the path, such as {@code {room}}. A client joins the group when the route's target has
     * accepted the client. The client's {@linkplain io.actorboot.cluster.GroupMember#label() label}, which is a text
     * that all nodes can read in the list of members, is the name of the logged-in user.
     *
     * <p>With a group, a client's connection stays open when the target's process ends. The target's next process gets
     * a {@link io.actorboot.io.Connected} message for each client that is still connected.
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

    /**
     * Sets the key for a target that is a keyed actor. The route passes its requests or clients to the process of this
     * key. The key may contain variables of the path, such as {@code {room}}.
     */
    public WebRoute withKey(String key) {
        return with(copy -> copy.key = requireNonNull(key, "key"));
    }

    /**
     * Sets the node on which the route's targets or topic are. The default is this node. If the route has targets, the
     * other node must be a Spring application.
     */
    public WebRoute withNode(String nodeName) {
        if (!nodeName.matches("[^@]+(@[^@]+)?")) {
            throw new IllegalArgumentException("its node must be name@host, but is '" + nodeName + "'");
        }
        return with(copy -> copy.node = nodeName);
    }

    /**
     * Sets how long the target may take to answer a request or to accept a connection. The default is the node's call
     * time-out.
     */
    public WebRoute withTimeout(Duration timeout) {
        return with(copy -> copy.timeout = positive(timeout, "timeout"));
    }

    /**
     * Sets the maximum size in bytes of a request body or of a WebSocket message. The default is 10 MB for a request
     * body, and 1 MB for a WebSocket message.
     */
    public WebRoute withMaxSize(int bytes) {
        return with(copy -> copy.maxSize = positive(bytes, "max-size"));
    }

    /**
     * Sets how many requests may wait for their replies at the same time. Further requests get status 503. The default
     * is 10,000.
     */
    public WebRoute withMaxPending(int requests) {
        return with(copy -> copy.maxPending = positive(requests, "max-pending"));
    }

    /**
     * Sets how many bytes and how many messages may wait to be written to one WebSocket or SSE client. If a client
     * reads so slowly that either limit is reached, the client is disconnected. The defaults are 4 MB and 10,000
     * messages.
     */
    public WebRoute withWriteBuffer(int bytes, int messages) {
        return with(copy -> {
            copy.writeBuffer = positive(bytes, "write-buffer");
            copy.writeBufferMessages = positive(messages, "write-buffer-messages");
        });
    }

    /**
     * Sets the time between the heartbeats that the route sends to each client. A heartbeat is a comment on SSE, and a
     * ping on a WebSocket. The default is 30 seconds.
     */
    public WebRoute withHeartbeat(Duration heartbeat) {
        return with(copy -> copy.heartbeat = positive(heartbeat, "heartbeat"));
    }

    /**
     * Sets the origins that may open a WebSocket, in addition to the application's own origin. Give patterns such as
     * {@code https://*.example.com}, or {@code *} to allow all origins.
     */
    public WebRoute withAllowedOrigins(String... patterns) {
        return with(copy -> copy.allowedOrigins = List.of(patterns));
    }

    /** Sets whether WebSocket messages are compressed for clients that support compression. The default is false. */
    public WebRoute withCompression(boolean compression) {
        return with(copy -> copy.compression = compression);
    }

    /**
     * Sets the WebSocket subprotocols that the route supports. The route chooses the first subprotocol in the client's
     * list that it supports. The target can read the chosen subprotocol from
     * {@link io.actorboot.io.ConnectionInfo#subprotocol()}.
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

    /** Returns the names of the targets. The list is empty if the route has only a topic or a group. */
    public List<String> targets() {
        return values.targets;
    }

    /** Returns the name of the topic whose events the route sends to its clients, if the route has a topic. */
    public Optional<String> topic() {
        return Optional.ofNullable(values.topic);
    }

    /** Returns the name of the group that the route's clients join, if the route has a group. */
    public Optional<String> group() {
        return Optional.ofNullable(values.group);
    }

    /** Returns the key of a keyed target, if a key is set. The key may contain variables of the path. */
    public Optional<String> key() {
        return Optional.ofNullable(values.key);
    }

    /** Returns the name of the node on which the targets or the topic are, if a node is set. */
    public Optional<String> node() {
        return Optional.ofNullable(values.node);
    }

    /** Returns how long the target may take to answer a request or to accept a connection, if this time is set. */
    public Optional<Duration> timeout() {
        return Optional.ofNullable(values.timeout);
    }

    /** Returns the maximum size in bytes of a request body or of a WebSocket message. */
    public int maxSize() {
        return values.maxSize;
    }

    /** Returns how many requests may wait for their replies at the same time. */
    public int maxPending() {
        return values.maxPending;
    }

    /** Returns how many bytes may wait to be written to one client. */
    public int writeBuffer() {
        return values.writeBuffer;
    }

    /** Returns how many messages may wait to be written to one client. */
    public int writeBufferMessages() {
        return values.writeBufferMessages;
    }

    /** Returns the time between heartbeats. */
    public Duration heartbeat() {
        return values.heartbeat;
    }

    /** Returns the patterns of the origins that may open a WebSocket, in addition to the application's own origin. */
    public List<String> allowedOrigins() {
        return values.allowedOrigins;
    }

    /** Returns the WebSocket subprotocols that the route supports. */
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

    /** The protocol of a route. */
    public enum Type {
        /** Plain HTTP. For each request, the route calls its target with an {@link HttpCall}. */
        HTTP,
        /** WebSocket. Each client becomes a connection, through which actors receive and send messages. */
        WEBSOCKET,
        /** Server-sent events. Each client becomes a connection, through which actors send events. */
        SSE
    }

    /** The route's settings. An instance is changed only before it is assigned to a route's final field. */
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
