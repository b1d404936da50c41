package io.actorboot.spring.internal.config;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.spring.web.WebRoute;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/** One entry of {@code actor.web.routes}. A null value means that the route's default applies. */
public record RouteSettings(
        @Nullable String path,
        @DefaultValue("http") WebRoute.Type type,
        @Nullable String target,
        @DefaultValue List<String> targets,
        @Nullable String topic,
        @Nullable String group,
        @Nullable String key,
        @Nullable String node,
        @Nullable Duration timeout,
        @Nullable DataSize maxSize,
        @Nullable Integer maxPending,
        @Nullable DataSize writeBuffer,
        @Nullable Integer writeBufferMessages,
        @Nullable Duration heartbeat,
        @DefaultValue List<String> allowedOrigins,
        @DefaultValue List<String> subprotocols,
        @DefaultValue("false") boolean compression) {

    /** Throws {@link IllegalArgumentException} if the entry is not valid. */
    public WebRoute toRoute() {
        String[] all =
                Stream.concat(Stream.ofNullable(target), targets.stream()).toArray(String[]::new);
        if (path == null || (topic != null && all.length > 0)) {
            throw new IllegalArgumentException("a route needs a path, and either targets or a topic");
        }
        WebRoute route = topic != null
                ? WebRoute.ofTopic(type, path, topic)
                : group != null && all.length == 0 ? WebRoute.ofGroup(type, path, group) : WebRoute.to(type, path, all);
        route = group == null ? route : route.withGroup(group);
        route = key == null ? route : route.withKey(key);
        route = node == null ? route : route.withNode(node);
        route = timeout == null ? route : route.withTimeout(timeout);
        return route.withMaxSize(bytes(maxSize, route.maxSize()))
                .withMaxPending(requireNonNullElse(maxPending, route.maxPending()))
                .withWriteBuffer(
                        bytes(writeBuffer, route.writeBuffer()),
                        requireNonNullElse(writeBufferMessages, route.writeBufferMessages()))
                .withHeartbeat(requireNonNullElse(heartbeat, route.heartbeat()))
                .withAllowedOrigins(allowedOrigins.toArray(String[]::new))
                .withSubprotocols(subprotocols.toArray(String[]::new))
                .withCompression(compression);
    }

    private static int bytes(@Nullable DataSize size, int otherwise) {
        if (size != null && size.toGigabytes() > 0) {
            throw new IllegalArgumentException("a size must be below 1GB, since it is held in memory");
        }
        return size == null ? otherwise : Math.clamp(size.toBytes(), -1, Integer.MAX_VALUE);
    }
}
