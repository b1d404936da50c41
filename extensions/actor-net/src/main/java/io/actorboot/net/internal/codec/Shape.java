package io.actorboot.net.internal.codec;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** How the values of one type are written: as an array of the type's number and then this shape's items. */
abstract class Shape {

    final String name;

    /** Set before the shape is published. */
    private @Nullable Definition definition;

    Shape(String name) {
        this.name = name;
    }

    abstract void write(Object value, ValueWriter out) throws Exception;

    /**
     * Reads the items, and the end of their array.
     *
     * @param declared the type of the place that the value is for
     * @param layout what {@link #match} returned
     */
    abstract Object read(ValueReader in, Class<?> declared, int[] layout) throws Exception;

    Definition describe(int number) {
        return new Definition(number, name, Definition.Kind.BUILT_IN, false, List.of());
    }

    /** Compares the sender's definition, which is of the same kind. Returns the place here of each of its fields. */
    int[] match(Definition theirs) {
        return new int[0];
    }

    final void number(int number) {
        definition = describe(number);
    }

    final Definition definition() {
        return requireNonNull(definition);
    }
}
