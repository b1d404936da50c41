package io.actorboot.net.internal.codec;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes and reads the values of one type. A value is a CBOR array that holds the type's number, followed by the items
 * that this serializer writes.
 */
abstract class TypeSerializer {

    final String name;

    /** Assigned before other threads can see the serializer. */
    private @Nullable TypeDefinition definition;

    TypeSerializer(String name) {
        this.name = name;
    }

    abstract void write(Object value, ValueWriter out) throws Exception;

    /**
     * Reads the items and the end of their array.
     *
     * @param declared the declared type of the field or array element that receives the value
     * @param layout the result of {@link #matchFields}
     */
    abstract Object read(ValueReader in, Class<?> declared, int[] layout) throws Exception;

    TypeDefinition describe(int number) {
        return new TypeDefinition(number, name, TypeDefinition.Kind.BUILT_IN, false, List.of());
    }

    /**
     * Checks the sender's definition, which is of the same kind, against the local type. Returns the local index of
     * each of the sender's fields, or -1 for a field that the local type does not have.
     */
    int[] matchFields(TypeDefinition remote) {
        return new int[0];
    }

    final void assignNumber(int number) {
        definition = describe(number);
    }

    final TypeDefinition definition() {
        return requireNonNull(definition);
    }
}
