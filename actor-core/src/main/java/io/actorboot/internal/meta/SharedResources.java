package io.actorboot.internal.meta;

import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.spi.io.UnreadInput;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.slf4j.Logger;

/** The resources that the meta-processes of a node share, such as event loops. They close with the node. */
public final class SharedResources {

    private final Map<Class<?>, AutoCloseable> byType = new LinkedHashMap<>();
    private boolean closed;

    public static SharedResources of(NodeRuntime runtime) {
        return runtime.services.findOrAdd(SharedResources.class, SharedResources::new);
    }

    synchronized <T extends AutoCloseable> T get(Class<T> type, Supplier<T> maker) {
        if (closed) {
            throw new IllegalStateException("the node has closed");
        }
        return type.cast(byType.computeIfAbsent(type, absent -> maker.get()));
    }

    public synchronized boolean hasUnread() {
        return byType.values().stream()
                .anyMatch(resource -> resource instanceof UnreadInput input && input.hasUnread());
    }

    public void close(Logger log) {
        synchronized (this) {
            closed = true;
        }
        for (AutoCloseable resource : byType.values()) {
            try {
                resource.close();
            } catch (Exception e) {
                log.warn("{} did not close", resource, e);
            }
        }
    }
}
