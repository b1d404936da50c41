package io.actorboot.cluster;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An event that equals one of its class with the same parts, as a record would. Unlike a record, it can gain parts. */
abstract class EventValue {

    private final List<Object> parts;

    EventValue(Object... parts) {
        this.parts = List.of(parts);
    }

    final <T> T part(int index, Class<T> type) {
        return type.cast(parts.get(index));
    }

    final String name(int index) {
        return part(index, String.class);
    }

    @Override
    @SuppressWarnings("EqualsGetClass") // the class is the kind of the event
    public boolean equals(@Nullable Object other) {
        return other != null && other.getClass() == getClass() && ((EventValue) other).parts.equals(parts);
    }

    @Override
    public int hashCode() {
        return parts.hashCode();
    }

    @Override
    public String toString() {
        return getClass().getSimpleName() + parts;
    }
}
