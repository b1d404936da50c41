package io.actorboot.durable.internal.json;

import com.fasterxml.jackson.annotation.JacksonAnnotation;
import com.fasterxml.jackson.annotation.JacksonAnnotationsInside;
import com.fasterxml.jackson.annotation.JsonIgnore;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Currency;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.springframework.util.ReflectionUtils;

/** Facts about classes that the codecs share. */
final class Types {

    /** The JDK's immutable values that JSON holds exactly. */
    static final Set<Class<?>> SCALARS = Set.of(
            String.class,
            Boolean.class,
            Character.class,
            Byte.class,
            Short.class,
            Integer.class,
            Long.class,
            Float.class,
            Double.class,
            BigDecimal.class,
            BigInteger.class,
            UUID.class,
            Instant.class,
            Duration.class,
            LocalDate.class,
            LocalTime.class,
            LocalDateTime.class,
            Currency.class);

    private static final ClassValue<List<Field>> FIELDS = new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
            List<Field> fields = new ArrayList<>();
            ReflectionUtils.doWithFields(type, fields::add, field -> !Modifier.isStatic(field.getModifiers()));
            fields.forEach(Field::trySetAccessible);
            return List.copyOf(fields);
        }
    };

    private Types() {}

    static boolean isOfTheJdk(Class<?> type) {
        return type.getClassLoader() == null || type.getClassLoader() == ClassLoader.getPlatformClassLoader();
    }

    /** Returns the instance fields of a class and of its superclasses, made accessible where that is allowed. */
    static List<Field> fieldsOf(Class<?> type) {
        return FIELDS.get(type);
    }

    static boolean isStored(Field field) {
        JsonIgnore ignore = field.getAnnotation(JsonIgnore.class);
        return !Modifier.isTransient(field.getModifiers())
                && !field.isSynthetic()
                && (ignore == null || !ignore.value());
    }

    static boolean hasJacksonAnnotation(AnnotatedElement element) {
        return Stream.of(element.getAnnotations())
                .anyMatch(annotation -> annotation.annotationType().isAnnotationPresent(JacksonAnnotation.class)
                        || annotation.annotationType().isAnnotationPresent(JacksonAnnotationsInside.class));
    }
}
