package io.actorboot.erlang.internal.term;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorRef;
import io.actorboot.erlang.Atom;
import io.actorboot.erlang.Tuple;
import java.lang.invoke.MethodType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Converts a term to a value of a declared Java type. If the term does not fit, the {@link IllegalArgumentException}
 * names the kind of term and not its content.
 */
public final class TermConversions {

    static final Atom UNDEFINED = new Atom("undefined");
    private static final Atom NIL = new Atom("nil");

    private TermConversions() {}

    static boolean isAbsent(Object term) {
        return UNDEFINED.equals(term) || NIL.equals(term);
    }

    public static Object convert(Type type, Object term) {
        Class<?> wanted = classOf(type);
        if (wanted == Optional.class) {
            return isAbsent(term) ? Optional.empty() : Optional.of(convert(typeArgument(type, 0), term));
        } else if (wanted == String.class) {
            return text(term);
        } else if (term instanceof List<?> list
                && (wanted == List.class || wanted == Set.class || wanted == Collection.class)) {
            Type element = typeArgument(type, 0);
            List<Object> all = list.stream().map(each -> convert(element, each)).toList();
            return wanted == Set.class ? Collections.unmodifiableSet(new LinkedHashSet<>(all)) : all;
        } else if (term instanceof Map<?, ?> map && wanted == Map.class) {
            return map(map, typeArgument(type, 0), typeArgument(type, 1));
        } else if (wanted.isInstance(term)) {
            return term;
        } else if (wanted.isEnum() && term instanceof Atom atom) {
            return enumConstant(wanted, atom);
        } else if (wanted.isRecord()
                && wanted != Atom.class
                && wanted != Tuple.class
                && (term instanceof Map || term instanceof List)) {
            return record(RecordMapper.of(wanted), term);
        }
        Object number = term instanceof Number given ? number(wanted, given) : null;
        if (number == null) {
            throw new IllegalArgumentException(kindOf(term) + " is no " + wanted.getSimpleName());
        }
        return number;
    }

    /** Returns the raw class of a type, or the wrapper class of a primitive type. */
    static Class<?> classOf(Type type) {
        return switch (type) {
            case Class<?> plain ->
                plain.isPrimitive() ? MethodType.methodType(plain).wrap().returnType() : plain;
            case ParameterizedType generic -> classOf(generic.getRawType());
            case WildcardType wildcard -> classOf(wildcard.getUpperBounds()[0]);
            case TypeVariable<?> variable -> classOf(variable.getBounds()[0]);
            default -> Object[].class;
        };
    }

    static Type typeArgument(Type type, int index) {
        return switch (type) {
            case ParameterizedType generic -> generic.getActualTypeArguments()[index];
            case WildcardType wildcard -> typeArgument(wildcard.getUpperBounds()[0], index);
            default -> Object.class;
        };
    }

    private static @Nullable Object number(Class<?> wanted, Number given) {
        if (wanted == Double.class || wanted == Float.class) {
            Number near = wanted == Double.class ? (Number) given.doubleValue() : (Number) given.floatValue();
            return Double.isFinite(near.doubleValue()) ? near : tooLarge(wanted);
        }
        if (given instanceof BigInteger && wanted == Long.class) {
            return tooLarge(wanted);
        }
        if (!(TermEquality.normalize(given) instanceof Long whole)) {
            return null;
        }
        if (wanted == BigInteger.class) {
            return BigInteger.valueOf(whole);
        }
        for (Number narrow : List.<Number>of(whole, whole.intValue(), whole.shortValue(), whole.byteValue())) {
            if (wanted.isInstance(narrow)) {
                return narrow.longValue() == whole ? narrow : tooLarge(wanted);
            }
        }
        return null;
    }

    private static Object tooLarge(Class<?> wanted) {
        throw new IllegalArgumentException("the number does not fit in " + wanted.getSimpleName());
    }

    public static String text(Object term) {
        if (term instanceof String text) {
            return text;
        }
        if (term instanceof byte[] bytes) {
            try {
                return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
            } catch (CharacterCodingException e) {
                throw new IllegalArgumentException("the binary is not UTF-8", e);
            }
        }
        if (!(term instanceof List<?> list)) {
            throw new IllegalArgumentException(kindOf(term) + " is not text");
        }
        StringBuilder text = new StringBuilder();
        for (Object element : list) {
            if (!(element instanceof Long c)
                    || c < 0
                    || c > Character.MAX_CODE_POINT
                    || (c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE)) {
                throw new IllegalArgumentException(
                        "the list is not text: it holds " + kindOf(element) + " that is no character");
            }
            text.appendCodePoint(c.intValue());
        }
        return text.toString();
    }

    static String atomOf(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    private static Object enumConstant(Class<?> type, Atom atom) {
        List<Enum<?>> all = Stream.of(type.getEnumConstants())
                .<Enum<?>>map(each -> (Enum<?>) each)
                .toList();
        return all.stream()
                .filter(each -> atomOf(each).equals(atom.name()))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(atom + " is none of "
                        + all.stream().map(TermConversions::atomOf).toList()));
    }

    private static Map<Object, Object> map(Map<?, ?> map, Type keys, Type values) {
        Map<Object, Object> converted = new LinkedHashMap<>();
        boolean byText = keys == String.class;
        map.forEach((key, value) -> converted.put(
                byText && key instanceof Atom atom ? atom.name() : convert(keys, key), convert(values, value)));
        if (converted.size() < map.size()) {
            throw new IllegalArgumentException(
                    "two keys of the map are the same " + classOf(keys).getSimpleName());
        }
        Class<?> kind = classOf(keys);
        return kind == Object.class || kind == byte[].class
                ? TermMap.copyOf(converted)
                : Collections.unmodifiableMap(converted);
    }

    private static Object record(RecordMapper mapper, Object term) {
        Map<String, Object> byName = new HashMap<>();
        BiConsumer<Object, Object> put = (key, value) -> byName.putIfAbsent(nameOf(key), value);
        if (term instanceof Map<?, ?> map) {
            map.forEach(put);
        } else {
            ((List<?>) term).forEach(property -> readProperty(property, put));
        }
        List<@Nullable Object> terms = new ArrayList<>();
        mapper.fields.forEach(field -> terms.add(byName.getOrDefault(field.snakeName(), byName.get(field.name()))));
        return mapper.newRecord(terms);
    }

    /**
     * Reads one entry of a property list. A pair may have been decoded as a record, if its key is the tag of a
     * registered record.
     */
    private static void readProperty(Object property, BiConsumer<Object, Object> put) {
        RecordMapper mapper = property instanceof Record ? RecordMapper.of(property.getClass()) : null;
        if (property instanceof Atom) {
            put.accept(property, true);
        } else if (property instanceof Tuple pair && pair.size() == 2) {
            put.accept(pair.get(0), pair.get(1));
        } else if (mapper != null && mapper.tag != null && mapper.fields.size() == 1) {
            put.accept(mapper.tag, requireNonNullElse(mapper.valuesOf(property).getFirst(), UNDEFINED));
        } else {
            throw new IllegalArgumentException("the list is no property list: it holds " + kindOf(property));
        }
    }

    /** Returns the key as text, or an empty string for a key that cannot name a record component. */
    private static String nameOf(Object key) {
        try {
            return key instanceof Atom atom ? atom.name() : text(key);
        } catch (IllegalArgumentException notText) {
            return "";
        }
    }

    static String kindOf(@Nullable Object term) {
        return switch (term) {
            case null -> "null";
            case Atom atom -> "the atom " + atom;
            case Boolean atom -> "the atom " + atom;
            case Double number -> "a float";
            case Number number -> "an integer";
            case byte[] bytes -> "a binary";
            case List<?> list -> "a list";
            case Map<?, ?> map -> "a map";
            case Tuple tuple
            when tuple.size() > 0 && tuple.get(0) instanceof Atom tag ->
                "a tuple of " + tuple.size() + " led by " + tag;
            case Tuple tuple -> "a tuple of " + tuple.size();
            case ActorRef ref -> "a pid or an alias";
            case EncodedTerm opaque -> "a term of the kind " + opaque.kind();
            default -> "a value of " + term.getClass().getSimpleName();
        };
    }
}
