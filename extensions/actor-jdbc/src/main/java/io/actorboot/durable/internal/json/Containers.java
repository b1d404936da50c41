package io.actorboot.durable.internal.json;

import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;

/** Keeps the kind of a field's collection when the field is loaded. JSON does not say that a map was sorted. */
@SuppressWarnings("unchecked") // both containers have the field's declared type
final class Containers {

    private Containers() {}

    /** Gives the container of a final field the loaded content. */
    static void refill(@Nullable Object present, @Nullable Object loaded) {
        try {
            if (present != loaded
                    && present instanceof Collection<?> items
                    && loaded instanceof Collection<?> content) {
                items.clear();
                ((Collection<Object>) items).addAll(content);
            } else if (present != loaded && present instanceof Map<?, ?> map && loaded instanceof Map<?, ?> content) {
                map.clear();
                ((Map<Object, Object>) map).putAll(content);
            }
        } catch (UnsupportedOperationException unmodifiable) {
            if (!Objects.equals(present, loaded)) {
                throw unmodifiable;
            }
        }
    }

    /**
     * Returns the loaded value, in a new container with the order of the present one if that has an order of its own.
     */
    static @Nullable Object likePresent(@Nullable Object present, @Nullable Object loaded) {
        Object empty = loaded == null || loaded == present
                ? null
                : switch (present) {
                    case TreeMap<?, ?> sorted -> new TreeMap<>(sorted.comparator());
                    case TreeSet<?> sorted -> new TreeSet<>(sorted.comparator());
                    case ConcurrentSkipListMap<?, ?> sorted -> new ConcurrentSkipListMap<>(sorted.comparator());
                    case PriorityQueue<?> queue -> new PriorityQueue<>(queue.comparator());
                    case null, default -> null;
                };
        if (empty == null) {
            return loaded;
        }
        refill(empty, loaded);
        return empty;
    }
}
