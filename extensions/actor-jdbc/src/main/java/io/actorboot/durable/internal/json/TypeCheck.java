package io.actorboot.durable.internal.json;

import com.fasterxml.jackson.annotation.JsonTypeName;
import com.fasterxml.jackson.annotation.JsonValue;
import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.deser.bean.BeanDeserializerBase;
import tools.jackson.databind.exc.InvalidDefinitionException;
import tools.jackson.databind.json.JsonMapper;

/**
 * Decides from a declared type whether its values read back equal to what was written. For some types that always
 * holds, for some it never does, and for the others each value must be tried.
 */
final class TypeCheck {

    /** A record's constructor may still change its values, so the first few and then a sample are tried. */
    private static final int SAMPLED_AT_FIRST = 64;

    private static final int SAMPLE_INTERVAL = 1_024;
    private static final int MAX_TYPES = 1_000;

    private final JsonMapper mapper;
    private final Set<JavaType> seen = new HashSet<>();
    private boolean isExact;
    private boolean hasSortedType;

    /** A race on this count only moves the sample. */
    private int values;

    TypeCheck(StoredJson json) {
        this.mapper = json.mapper;
        this.isExact = !json.isCustomized;
    }

    /** Adds a field's type. Throws {@link IllegalArgumentException} if no value of the type could be read back. */
    void add(Field field, JavaType owner) {
        if (Types.hasJacksonAnnotation(field)) {
            isExact = false;
        } else {
            JavaType declaring = owner.findSuperType(field.getDeclaringClass());
            add(mapper.getTypeFactory().resolveMemberType(field.getGenericType(), declaring.getBindings()));
        }
    }

    /** Adds a type. Throws {@link IllegalArgumentException} if no value of the type could be read back. */
    void add(JavaType type) {
        Class<?> raw = type.getRawClass();
        isExact &= seen.size() < MAX_TYPES; // a generic type can contain ever longer types
        if (raw.isPrimitive() || Types.SCALARS.contains(raw) || seen.size() >= MAX_TYPES || !seen.add(type)) {
            return;
        }
        requireReadable(type);
        hasSortedType |= LostComparators.isSorted(raw);
        if (raw.isSealed() && !raw.isEnum() && !Types.isOfTheJdk(raw) && !Types.hasJacksonAnnotation(raw)) {
            requireDistinctNames(raw, new HashMap<>());
        }
        if (type.getContentType() != null) {
            isExact &= raw == List.class
                    || raw == Set.class
                    || raw.isArray()
                    || (raw == Map.class && isExactKey(type.getKeyType().getRawClass()));
            add(type.getContentType());
        } else if (raw.isEnum()) {
            isExact &= !Types.hasJacksonAnnotation(raw);
        } else if (Types.isOfTheJdk(raw) || Types.hasJacksonAnnotation(raw) || hasOwnDeserializer(type)) {
            isExact = false;
        } else if (raw.isSealed() && raw.isInterface()) {
            Stream.of(raw.getPermittedSubclasses()).map(mapper::constructType).forEach(this::add);
        } else {
            isExact &= raw.isRecord();
            Types.fieldsOf(raw).stream().filter(Types::isStored).forEach(field -> add(field, type));
        }
    }

    private static boolean isExactKey(Class<?> key) {
        return key.isEnum() || key == String.class || key == Long.class || key == Integer.class || key == UUID.class;
    }

    private static void requireDistinctNames(Class<?> type, Map<String, Class<?>> byName) {
        JsonTypeName given = type.getAnnotation(JsonTypeName.class);
        Class<?> other = byName.putIfAbsent(given == null ? type.getSimpleName() : given.value(), type);
        if (other != null && other != type) {
            throw new IllegalArgumentException(type.getName() + " and " + other.getName()
                    + " would be stored under one name. Give one of them a @JsonTypeName");
        }
        if (type.isSealed() && !type.isEnum()) {
            Stream.of(type.getPermittedSubclasses()).forEach(subtype -> requireDistinctNames(subtype, byName));
        }
    }

    private boolean hasOwnDeserializer(JavaType type) {
        return !type.isAbstract()
                && (!(mapper._deserializationContext().findContextualValueDeserializer(type, null)
                                instanceof BeanDeserializerBase)
                        || Stream.of(type.getRawClass().getDeclaredMethods())
                                .anyMatch(method -> method.isAnnotationPresent(JsonValue.class)));
    }

    /** Jackson tells a fault of the class from a fault of the input by the type of its exception. */
    @SuppressWarnings("EmptyCatch")
    private void requireReadable(JavaType type) {
        try {
            mapper.readValue("{}", type);
        } catch (InvalidDefinitionException e) {
            String cure = whyUnreadable(type, e.getOriginalMessage());
            throw new IllegalArgumentException(type.toCanonical() + " cannot be read from JSON: " + cure, e);
        } catch (RuntimeException emptyObjectIsNoValue) {
            // The type can be read from other input.
        }
    }

    private static String whyUnreadable(JavaType type, String jacksonsReason) {
        if (jacksonsReason.contains("Key deserializer")) {
            return "the key of a map is stored as text, and a key type here cannot be made from text. Use strings,"
                    + " numbers, enums or UUIDs as keys, or keep a list of records";
        }
        return type.isAbstract() && !type.isContainerType() && !jacksonsReason.contains("must not name a class")
                ? "it is abstract. Use a record, a class or a sealed interface"
                : jacksonsReason;
    }

    boolean hasSortedType() {
        return hasSortedType;
    }

    /** Returns whether the value that has just been written must be read back and compared. */
    boolean mustTryValue() {
        if (!isExact) {
            return true;
        }
        int count = values < SAMPLED_AT_FIRST ? values++ : SAMPLED_AT_FIRST;
        return count < SAMPLED_AT_FIRST || ThreadLocalRandom.current().nextInt(SAMPLE_INTERVAL) == 0;
    }
}
