package io.actorboot.net.internal.codec;

import static java.util.Objects.requireNonNull;

import io.actorboot.ExitStatus;
import io.actorboot.remote.BadMessageException;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.transport.Stack;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Serializes a value by converting it to a single value of another type. */
final class SubstituteSerializer<T, S> extends TypeSerializer {

    /**
     * Replaces an enum constant that only a later release knows, so that the exit notice or failure that contains the
     * constant is not lost.
     */
    private static final Map<Class<?>, Object> UNKNOWN_CONSTANT_DEFAULTS =
            Map.of(ExitStatus.Kind.class, ExitStatus.Kind.FAILED, CallFailure.class, CallFailure.CRASHED);

    final Class<T> type;

    private final TypeDefinition.Kind kind;
    private final Class<S> wireType;
    private final Stack.Conversion<T, S> toWire;
    private final Stack.Conversion<S, T> fromWire;

    SubstituteSerializer(
            String name,
            TypeDefinition.Kind kind,
            Class<T> type,
            Class<S> wireType,
            Stack.Conversion<T, S> toWire,
            Stack.Conversion<S, T> fromWire) {
        super(name);
        this.kind = kind;
        this.type = type;
        this.wireType = wireType;
        this.toWire = toWire;
        this.fromWire = fromWire;
    }

    /** Sends constants by name, so that they can be added and reordered. */
    static <E> SubstituteSerializer<E, String> ofEnum(String name, Class<E> type) {
        Map<String, E> constants = new HashMap<>();
        for (E constant : type.getEnumConstants()) {
            constants.put(((Enum<?>) constant).name(), constant);
        }
        return new SubstituteSerializer<>(
                name, TypeDefinition.Kind.ENUM, type, String.class, value -> ((Enum<?>) value).name(), text -> {
                    E constant = constants.getOrDefault(text, type.cast(UNKNOWN_CONSTANT_DEFAULTS.get(type)));
                    if (constant == null) {
                        throw new BadMessageException("the two nodes define " + name + " differently: the constant "
                                + text + " exists only at the sender.");
                    }
                    return constant;
                });
    }

    @Override
    TypeDefinition describe(int number) {
        return new TypeDefinition(number, name, kind, false, List.of());
    }

    @Override
    void write(Object value, ValueWriter writer) throws Exception {
        writer.write(toWire.convert(type.cast(value)), wireType);
    }

    @Override
    @SuppressWarnings("unchecked") // the reader checks the type, and a primitive Class cannot cast
    Object read(ValueReader reader, Class<?> declared, int[] layout) throws Exception {
        S value = (S) requireNonNull(reader.next(wireType), name);
        reader.end();
        return requireNonNull(fromWire.convert(value), name);
    }
}
