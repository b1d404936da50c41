package io.actorboot.cluster;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An event that consists of names, and equals one of its class with the same names. */
abstract class Names {

    private final List<String> names;

    Names(String... names) {
        this.names = List.of(names);
    }

    final String name(int index) {
        return names.get(index);
    }

    @Override
    @SuppressWarnings("EqualsGetClass") // the class is the kind of the event
    public boolean equals(@Nullable Object other) {
        return other != null && other.getClass() == getClass() && ((Names) other).names.equals(names);
    }

    @Override
    public int hashCode() {
        return names.hashCode();
    }

    @Override
    public String toString() {
        return getClass().getSimpleName() + names;
    }
}
