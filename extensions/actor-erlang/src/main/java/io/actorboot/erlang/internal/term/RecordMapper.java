package io.actorboot.erlang.internal.term;

import static java.util.Objects.requireNonNull;

import io.actorboot.erlang.Atom;
import io.actorboot.erlang.ErlangRecord;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the components of one record class, and creates records of that class from terms. The methods throw
 * {@link IllegalArgumentException} on failure.
 */
final class RecordMapper {

    private static final Pattern WORD_START = Pattern.compile("(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])");

    private static final ClassValue<RecordMapper> MAPPERS = new ClassValue<>() {
        @Override
        protected RecordMapper computeValue(Class<?> type) {
            return new RecordMapper(type);
        }
    };

    final Class<?> type;
    final List<Field> fields;

    /** The atom that begins the record's tuple, or null if the class has no {@link ErlangRecord} annotation. */
    final @Nullable Atom tag;

    private final Constructor<?> constructor;

    private RecordMapper(Class<?> type) {
        if (!type.isRecord()) {
            throw new IllegalArgumentException(type.getName() + " is not a record");
        }
        ErlangRecord annotation = type.getAnnotation(ErlangRecord.class);
        RecordComponent[] components = type.getRecordComponents();
        this.type = type;
        this.tag = annotation == null
                ? null
                : new Atom(annotation.value().isEmpty() ? snakeCase(type.getSimpleName()) : annotation.value());
        try {
            this.constructor = type.getDeclaredConstructor(
                    Stream.of(components).map(RecordComponent::getType).toArray(Class<?>[]::new));
            constructor.setAccessible(true);
            this.fields = Stream.of(components).map(Field::of).toList();
        } catch (NoSuchMethodException | RuntimeException inaccessible) {
            throw new IllegalArgumentException(type.getName() + " cannot be reached. Open its package.", inaccessible);
        }
    }

    static RecordMapper of(Class<?> type) {
        return MAPPERS.get(type);
    }

    static String snakeCase(String name) {
        return WORD_START.matcher(name).replaceAll("_").toLowerCase(Locale.ROOT);
    }

    List<@Nullable Object> valuesOf(Object record) {
        List<@Nullable Object> values = new ArrayList<>(fields.size());
        fields.forEach(field -> values.add(reflect(() -> field.accessor().invoke(record))));
        return values;
    }

    /** Creates a record. {@code terms} has one term for each field, or null for a field that is missing. */
    Object newRecord(List<? extends @Nullable Object> terms) {
        @Nullable Object[] values = new Object[fields.size()];
        for (int i = 0; i < values.length; i++) {
            Field field = fields.get(i);
            try {
                values[i] = field.from(terms.get(i));
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException(
                        type.getSimpleName() + "." + field.name() + ": " + e.getMessage(), e);
            }
        }
        return requireNonNull(reflect(() -> constructor.newInstance(values)));
    }

    private @Nullable Object reflect(Callable<@Nullable Object> code) {
        try {
            return code.call();
        } catch (Exception e) {
            Throwable cause = e instanceof InvocationTargetException ? e.getCause() : e;
            throw new IllegalArgumentException(
                    type.getSimpleName() + " has thrown " + TermPrinter.quoted(String.valueOf(cause), '"'), cause);
        }
    }

    record Field(String name, String snakeName, Type type, boolean isNullable, Method accessor) {

        static Field of(RecordComponent component) {
            Method accessor = component.getAccessor();
            accessor.setAccessible(true);
            AnnotatedType annotated = component.getAnnotatedType();
            boolean isNullable = Stream.concat(
                            Stream.of(annotated.getAnnotations()), Stream.of(accessor.getAnnotations()))
                    .anyMatch(annotation ->
                            annotation.annotationType().getSimpleName().equals("Nullable"));
            return new Field(
                    component.getName(),
                    snakeCase(component.getName()),
                    component.getGenericType(),
                    isNullable,
                    accessor);
        }

        @Nullable
        Object from(@Nullable Object term) {
            if (term != null && !TermConversions.isAbsent(term)) {
                return TermConversions.convert(type, term);
            }
            if (accessor.getReturnType() == Optional.class) {
                return Optional.empty();
            }
            if (isNullable) {
                return null;
            }
            if (term == null) {
                throw new IllegalArgumentException("it is missing");
            }
            return TermConversions.convert(type, term);
        }
    }
}
