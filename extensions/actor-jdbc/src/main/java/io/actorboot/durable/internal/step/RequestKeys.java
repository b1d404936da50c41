package io.actorboot.durable.internal.step;

import io.actorboot.durable.IdempotencyKey;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.RecordComponent;
import java.util.List;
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
        if (type.isRecord()) {
            return Stream.of(type.getRecordComponents())
                    .filter(part -> part.isAnnotationPresent(IdempotencyKey.class))
                    .map(RecordComponent::getName);
        }
        return Stream.concat(
                Stream.of(type.getDeclaredConstructors())
                        .filter(constructor -> !constructor.isSynthetic())
                        .flatMap(RequestKeys::markedNames),
                type.getSuperclass() == null ? Stream.empty() : markedNames(type.getSuperclass()));
    }

    private static Stream<@Nullable String> markedNames(Constructor<?> constructor) {
        return IntStream.range(0, constructor.getParameterCount())
                .filter(index -> constructor.getParameters()[index].isAnnotationPresent(IdempotencyKey.class))
                .mapToObj(index -> {
                    @Nullable String[] names = new DefaultParameterNameDiscoverer().getParameterNames(constructor);
                    return names == null ? null : names[index];
                });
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
