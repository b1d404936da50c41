package io.actorboot.internal.support;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A few objects that are found by their type. Features keep their state for a process or a node here, so that the
 * kernel needs no field for each of them. Safe on any thread. Reading takes no lock.
 */
public class Attachments {

    private static final Object[] NONE = {};

    private volatile Object[] values = NONE;

    /** Returns the first object of the type, or null if there is none. */
    public final <T> @Nullable T find(Class<T> type) {
        for (Object value : values) {
            if (type.isInstance(value)) {
                return type.cast(value);
            }
        }
        return null;
    }

    /** Returns the object of the type. If there is none, the factory makes it, under this object's lock. */
    public final <T> T findOrAdd(Class<T> type, Supplier<? extends T> factory) {
        T found = find(type);
        return found != null ? found : add(type, factory);
    }

    private synchronized <T> T add(Class<T> type, Supplier<? extends T> factory) {
        T value = find(type);
        if (value == null) {
            value = factory.get();
            Object[] more = Arrays.copyOf(values, values.length + 1);
            more[more.length - 1] = value;
            values = more;
        }
        return value;
    }

    /** Returns every object of the type, in the order in which they were added. */
    public final <T> List<T> findAll(Class<T> type) {
        return Stream.of(values).filter(type::isInstance).map(type::cast).toList();
    }
}
