package io.actorboot.cluster;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The base class of events. As with records, two events are equal if they have the same class and equal parts. Unlike a
 * record, an event class can gain parts in a later release.
 */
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
