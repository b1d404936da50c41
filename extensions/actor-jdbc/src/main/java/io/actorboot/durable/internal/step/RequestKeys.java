package io.actorboot.durable.internal.step;

import static java.util.Objects.requireNonNull;

import io.actorboot.durable.IdempotencyKey;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.DefaultParameterNameDiscoverer;
import org.springframework.util.ReflectionUtils;

/** Finds the fields of a request that are marked {@link IdempotencyKey}. */
final class RequestKeys {

    private static final ClassValue<List<Field>> KEYS = new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
            return markedNames(type).distinct().map(name -> fieldOf(type, name)).toList();
        }
    };

    private RequestKeys() {}

    static List<Field> of(Class<?> request) {
        return KEYS.get(request);
    }

    static @Nullable Object valueOf(Field key, @Nullable Object request) {
        return request == null ? null : ReflectionUtils.getField(key, request);
    }

    /** Returns the type and, if it is sealed, all the types that it permits. */
    static Stream<Class<?>> withSubtypes(Class<?> type) {
        Stream<Class<?>> permitted = type.isSealed() ? Stream.of(type.getPermittedSubclasses()) : Stream.empty();
        return Stream.concat(Stream.of(type), permitted.flatMap(RequestKeys::withSubtypes));
    }

    /** In a class that is no record, such as a Kotlin data class, the annotation is on a constructor's parameter. */
    private static Stream<@Nullable String> markedNames(Class<?> type) {
        Stream<@Nullable String> ofComponents = Stream.of(
                        type.isRecord() ? type.getRecordComponents() : new RecordComponent[0])
                .filter(part -> part.isAnnotationPresent(IdempotencyKey.class))
                .map(RecordComponent::getName);
        return Stream.of(
                        ofComponents,
                        Stream.of(type.getDeclaredConstructors()).flatMap(RequestKeys::markedNames),
                        Stream.ofNullable(type.getSuperclass()).flatMap(RequestKeys::markedNames))
                .flatMap(names -> names);
    }

    private static Stream<@Nullable String> markedNames(Constructor<?> constructor) {
        return IntStream.range(0, constructor.getParameterCount())
                .filter(index -> constructor.getParameters()[index].isAnnotationPresent(IdempotencyKey.class))
                .mapToObj(index -> nameOf(constructor, index));
    }

    /** If a parameter is a value class, Kotlin annotates a synthetic constructor that has one more parameter. */
    private static @Nullable String nameOf(Constructor<?> annotated, int index) {
        Class<?>[] parameters = annotated.getParameterTypes();
        Class<?>[] ofOriginal = Arrays.copyOf(parameters, parameters.length - (annotated.isSynthetic() ? 1 : 0));
        return Stream.concat(
                        Stream.of(annotated),
                        Stream.of(annotated.getDeclaringClass().getDeclaredConstructors())
                                .filter(each -> Arrays.equals(each.getParameterTypes(), ofOriginal)))
                .map(new DefaultParameterNameDiscoverer()::getParameterNames)
                .filter(names -> names != null && index < names.length)
                .map(names -> requireNonNull(names)[index])
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    private static Field fieldOf(Class<?> type, @Nullable String name) {
        Field field = name == null ? null : ReflectionUtils.findField(type, name);
        if (field == null) {
            throw new ActorSetupException(
                    "A constructor of " + type.getName() + " takes an @IdempotencyKey, but its field cannot be found.",
                    "Give the field the name of the parameter, and compile with -parameters. Or use a record.");
        }
        ReflectionUtils.makeAccessible(field);
        return field;
    }
}
