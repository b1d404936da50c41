package io.actorboot.net.internal.codec;

import io.actorboot.remote.BadMessageException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Parameter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the way to make an instance of a class that is not a record. A constructor runs if one fits, so that it can
 * check the values and set the transient fields. The fields then get the values that were sent, whatever the
 * constructor has made of them, so the instance equals the original.
 */
final class Instantiators {

    private Instantiators() {}

    /** Returns null if the class has state that only a constructor could set, and no constructor fits. */
    static FieldSerializer.@Nullable Instantiator of(Class<?> type, List<Field> fields) {
        Field singleton = kotlinObjectOf(type);
        if (singleton != null) {
            return values -> singleton.get(null);
        }
        FieldSerializer.Instantiator constructor = constructorOf(type, fields);
        if (constructor == null) {
            return null;
        }
        return values -> {
            Object instance = constructor.newInstance(values);
            for (int i = 0; i < values.length; i++) {
                fields.get(i).set(instance, values[i]);
            }
            return instance;
        };
    }

    /** Kotlin compares an {@code object} by identity, so the receiver must get its own instance. */
    private static @Nullable Field kotlinObjectOf(Class<?> type) {
        boolean isKotlin = Stream.of(type.getDeclaredAnnotations())
                .anyMatch(annotation -> annotation.annotationType().getName().equals("kotlin.Metadata"));
        return Stream.of(type.getDeclaredFields())
                .filter(field -> isKotlin && field.getName().equals("INSTANCE") && field.getType() == type)
                .filter(field -> Modifier.isStatic(field.getModifiers()) && field.trySetAccessible())
                .findFirst()
                .orElse(null);
    }

    /** A constructor that takes nothing comes first, and then the others from the longest. */
    private static FieldSerializer.@Nullable Instantiator constructorOf(Class<?> type, List<Field> fields) {
        List<Constructor<?>> candidates = Stream.of(type.getDeclaredConstructors())
                .filter(constructor -> !constructor.isSynthetic())
                .sorted(Comparator.comparing((Constructor<?> constructor) -> constructor.getParameterCount() > 0)
                        .thenComparing(Constructor::getParameterCount, Comparator.reverseOrder())
                        .thenComparing(Constructor::toString))
                .toList();
        for (Constructor<?> constructor : candidates) {
            int[] sources = fieldsFor(constructor, fields);
            if (sources != null) {
                constructor.setAccessible(true);
                return values -> {
                    @Nullable Object[] arguments = new Object[sources.length];
                    for (int i = 0; i < sources.length; i++) {
                        arguments[i] = values[sources[i]];
                    }
                    return constructor.newInstance(arguments);
                };
            }
        }
        boolean isInner = type.getEnclosingClass() != null && !Modifier.isStatic(type.getModifiers());
        if (isInner || declaredFieldsOf(type).size() > fields.size()) {
            return null;
        }
        Constructor<?> allocator = skippingConstructors(type, Object.class);
        return values -> allocator.newInstance();
    }

    /**
     * Returns the index of the field for each parameter, or null if a parameter has no field. If the compiler has not
     * kept the parameters' names, the parameters are taken to be in the order of the fields, as Kotlin and Lombok make
     * them.
     */
    private static int @Nullable [] fieldsFor(Constructor<?> constructor, List<Field> fields) {
        List<Field> unused = declaredFieldsOf(constructor.getDeclaringClass());
        unused.retainAll(fields);
        Parameter[] parameters = constructor.getParameters();
        int[] sources = new int[parameters.length];
        for (int i = 0; i < parameters.length; i++) {
            Parameter parameter = parameters[i];
            Field match = unused.stream()
                    .filter(field -> parameter.isNamePresent()
                            ? field.getName().equals(parameter.getName())
                                    && parameter.getType().isAssignableFrom(field.getType())
                            : parameter.getParameterizedType().equals(field.getGenericType()))
                    .findFirst()
                    .orElse(null);
            if (match == null) {
                return null;
            }
            unused.remove(match);
            sources[i] = fields.indexOf(match);
        }
        return sources;
    }

    private static List<Field> declaredFieldsOf(Class<?> type) {
        List<Field> fields = TypeScanner.isJdkClass(type) ? new ArrayList<>() : declaredFieldsOf(type.getSuperclass());
        Stream.of(type.getDeclaredFields())
                .filter(field -> !TypeScanner.isJdkClass(type) && !Modifier.isStatic(field.getModifiers()))
                .forEach(fields::add);
        return fields;
    }

    /** Returns a constructor that makes an instance of the type, but runs only the given constructor of an ancestor. */
    static Constructor<?> skippingConstructors(Class<?> type, Class<?> ancestor, Class<?>... parameters) {
        try {
            // Reflection avoids a compiler warning, which treats this exported class as an internal API.
            Class<?> factory = Class.forName("sun.reflect.ReflectionFactory");
            return (Constructor<?>) factory.getMethod("newConstructorForSerialization", Class.class, Constructor.class)
                    .invoke(
                            factory.getMethod("getReflectionFactory").invoke(null),
                            type,
                            ancestor.getConstructor(parameters));
        } catch (ReflectiveOperationException e) {
            throw new BadMessageException(type.getName() + " cannot be made without the module jdk.unsupported: " + e);
        }
    }
}
