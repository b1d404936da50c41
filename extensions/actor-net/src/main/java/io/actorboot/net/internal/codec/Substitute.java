package io.actorboot.net.internal.codec;

import static java.util.Objects.requireNonNull;

import io.actorboot.ExitStatus;
import io.actorboot.remote.BadMessageException;
import io.actorboot.spi.CallFailure;
import io.actorboot.spi.transport.Stack;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A type that crosses as one value of another. */
final class Substitute<T, S> extends Shape {

    /** What a constant of a later release becomes, so that the notice or failure that carries it is not lost. */
    private static final Map<Class<?>, Object> FOR_LATER_CONSTANTS =
            Map.of(ExitStatus.Kind.class, ExitStatus.Kind.FAILED, CallFailure.class, CallFailure.CRASHED);

    final Class<T> type;

    private final Definition.Kind kind;
    private final Class<S> as;
    private final Stack.Conversion<T, S> out;
    private final Stack.Conversion<S, T> in;

    Substitute(
            String name,
            Definition.Kind kind,
            Class<T> type,
            Class<S> as,
            Stack.Conversion<T, S> out,
            Stack.Conversion<S, T> in) {
        super(name);
        this.kind = kind;
        this.type = type;
        this.as = as;
        this.out = out;
        this.in = in;
    }

    /** By name, so that constants may be added and moved. */
    static <E> Substitute<E, String> ofEnum(String name, Class<E> type) {
        Map<String, E> constants = new HashMap<>();
        for (E constant : type.getEnumConstants()) {
            constants.put(((Enum<?>) constant).name(), constant);
        }
        return new Substitute<>(
                name, Definition.Kind.ENUM, type, String.class, value -> ((Enum<?>) value).name(), text -> {
                    E constant = constants.getOrDefault(text, type.cast(FOR_LATER_CONSTANTS.get(type)));
                    if (constant == null) {
                        throw new BadMessageException("the two nodes define " + name + " differently: the constant "
                                + text + " exists only at the sender.");
                    }
                    return constant;
                });
    }

    @Override
    Definition describe(int number) {
        return new Definition(number, name, kind, false, List.of());
    }

    @Override
    void write(Object value, ValueWriter writer) throws Exception {
        writer.write(out.convert(type.cast(value)), as);
    }

    @Override
    @SuppressWarnings("unchecked") // the reader has checked it, and a primitive class cannot cast
    Object read(ValueReader reader, Class<?> declared, int[] layout) throws Exception {
        S value = (S) requireNonNull(reader.next(as), name);
        reader.end();
        return requireNonNull(in.convert(value), name);
    }
}
