package io.actorboot.net.internal.codec;

import io.actorboot.RemoteMessage;
import io.actorboot.Request;
import io.actorboot.remote.RemoteFailureException;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.MethodSignatures;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Parameter;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Finds all types that are reachable from a type that is being registered, and creates their serializers.
 *
 * <p>The scanner follows fields, type arguments, array items and permitted subclasses. It only collects its results.
 * {@link TypeRegistry} adds them after the whole scan has succeeded, so a failed registration changes nothing.
 */
final class TypeScanner {

    /** The prefix of the wire names of Actor Boot's own types. An application's codec cannot know these types. */
    static final String BUILT_IN_PREFIX = "actorboot.";

    final Map<Object, TypeSerializer> serializers = new LinkedHashMap<>();
    final List<ExceptionType> exceptions = new ArrayList<>();

    private final TypeRegistry types;
    private final Set<Type> seen = new HashSet<>();

    private final boolean onlyExceptions;

    /**
     * Pass {@code onlyExceptions} if the application has its own codec, since only exceptions then need registration.
     */
    TypeScanner(TypeRegistry types, boolean onlyExceptions) {
        this.onlyExceptions = onlyExceptions;
        this.types = types;
    }

    /** Scans a type. {@code origin} says how the type was reached, and is used in error messages. */
    void include(Type type, String origin) {
        if (!seen.add(type)) {
            return;
        }
        switch (type) {
            case Class<?> plain -> includeClass(plain, origin);
            case ParameterizedType generic -> {
                include(generic.getRawType(), origin);
                includeAll(generic.getActualTypeArguments(), origin);
            }
            case GenericArrayType array -> include(array.getGenericComponentType(), origin);
            case WildcardType wildcard -> includeAll(wildcard.getUpperBounds(), origin);
            case TypeVariable<?> variable -> includeAll(variable.getBounds(), origin);
            default -> throw notSerializable(type.getTypeName(), origin, "it is of an unknown kind");
        }
    }

    private void includeAll(Type[] all, String origin) {
        Stream.of(all).forEach(type -> include(type, origin));
    }

    private void includeClass(Class<?> type, String origin) {
        if (type.isArray()) {
            include(type.componentType(), origin);
            if (!types.needsNoRegistration(type) && !onlyExceptions) {
                serializers.put(type, ContainerSerializers.arrayOf(type.componentType(), signatureOf(type)));
            }
        } else if (Throwable.class.isAssignableFrom(type)) {
            includeException(type, origin);
        } else if ((onlyExceptions && !types.nameOf(type).startsWith(BUILT_IN_PREFIX))
                || type.isPrimitive()
                || types.needsNoRegistration(type)) {
            return;
        } else if (ContainerSerializers.isContainer(type)) {
            if (!ContainerSerializers.canDecodeAs(type)) {
                throw notSerializable(
                        type.getName(), origin, "it cannot be made. Declare it as a List, a Set or a Map");
            }
        } else if (type.isEnum()) {
            serializers.put(type, SubstituteSerializer.ofEnum(types.nameOf(type), type));
        } else {
            includeHierarchy(type, origin);
        }
    }

    /**
     * An interface or abstract class that is not sealed gets no serializer. The class of each value must be registered.
     */
    private void includeHierarchy(Class<?> type, String origin) {
        if (type.isSealed()) {
            includeAll(type.getPermittedSubclasses(), origin);
        }
        includeSupertypeArguments(type, "a supertype of " + type.getName());
        if (type.isInterface() || Modifier.isAbstract(type.getModifiers())) {
            return;
        }
        if (isJdkClass(type)) {
            throw notSerializable(type.getName(), origin, "it is not built in. Register a Codec for it");
        }
        try {
            serializers.put(type, type.isRecord() ? recordSerializer(type) : classSerializer(type));
        } catch (NoSuchMethodException e) {
            throw notSerializable(
                    type.getName(),
                    origin,
                    "it has no constructor that takes nothing or that takes its fields. Make it a"
                            + " record, or register a Codec for it");
        } catch (InaccessibleObjectException e) {
            throw notSerializable(
                    type.getName(), origin, "its package is closed. Open it to the module io.actorboot.net");
        }
    }

    /**
     * Includes the type arguments of supertypes that give the reply type of a request or the type of an inherited
     * field.
     */
    private void includeSupertypeArguments(Class<?> type, String origin) {
        Stream.concat(Stream.of(type.getGenericInterfaces()), Stream.ofNullable(type.getGenericSuperclass()))
                .forEach(parent -> {
                    Class<?> raw =
                            (Class<?>) (parent instanceof ParameterizedType generic ? generic.getRawType() : parent);
                    if (Request.class.isAssignableFrom(raw) || !(raw.isInterface() || isJdkClass(raw))) {
                        if (parent instanceof ParameterizedType generic) {
                            includeAll(generic.getActualTypeArguments(), origin);
                        }
                        includeSupertypeArguments(raw, origin);
                    }
                });
    }

    private TypeSerializer recordSerializer(Class<?> type) throws NoSuchMethodException {
        List<FieldSerializer.Property> properties = new ArrayList<>();
        for (RecordComponent component : type.getRecordComponents()) {
            Method accessor = component.getAccessor();
            accessor.setAccessible(true);
            properties.add(property(
                    type.getName(),
                    component.getName(),
                    component.getGenericType(),
                    component.getType(),
                    accessor::invoke));
        }
        Constructor<?> canonical = type.getDeclaredConstructor(
                properties.stream().map(FieldSerializer.Property::type).toArray(Class<?>[]::new));
        canonical.setAccessible(true);
        return new FieldSerializer(
                types.nameOf(type), isEvolving(type), properties, values -> canonical.newInstance(values));
    }

    private TypeSerializer classSerializer(Class<?> type) throws NoSuchMethodException {
        for (Class<?> level = type; level != Object.class; level = level.getSuperclass()) {
            if (isJdkClass(level)
                    && Stream.of(level.getDeclaredFields())
                            .anyMatch(field -> !Modifier.isStatic(field.getModifiers()))) {
                throw notSerializable(
                        type.getName(),
                        "",
                        "the fields of " + level.getName() + " would be lost. Register a Codec for it");
            }
        }
        Map<String, Field> fields = fieldsOf(type);
        FieldSerializer.Instantiator instantiator = Instantiators.of(type, List.copyOf(fields.values()));
        if (instantiator == null) {
            throw new NoSuchMethodException();
        }
        List<FieldSerializer.Property> properties = new ArrayList<>();
        fields.forEach((name, field) ->
                properties.add(property(type.getName(), name, field.getGenericType(), field.getType(), field::get)));
        return new FieldSerializer(types.nameOf(type), isEvolving(type), properties, instantiator);
    }

    private void includeException(Class<?> type, String origin) {
        if (type.isSealed()) {
            includeAll(type.getPermittedSubclasses(), origin);
        }
        if (!Modifier.isAbstract(type.getModifiers())
                && !types.exceptions.contains(type)
                && type != RemoteFailureException.class) {
            Map<String, Field> fields = fieldsOf(type);
            fields.forEach(
                    (name, field) -> include(field.getGenericType(), "the field '" + name + "' of " + type.getName()));
            exceptions.add(new ExceptionType(types.nameOfException(type), type, isEvolving(type), fields));
        }
    }

    /**
     * Creates the serializer for calls of a contract method. {@link TypeRegistry} also registers the method's result
     * and exception types, where that is possible.
     */
    void includeCall(Method method) {
        method.setAccessible(true);
        String owner = types.nameOf(method.getDeclaringClass()) + "." + method.getName();
        List<FieldSerializer.Property> properties = new ArrayList<>();
        Parameter[] parameters = Arrays.copyOf(method.getParameters(), MethodSignatures.parameterCount(method));
        for (Parameter parameter : parameters) {
            int index = properties.size();
            properties.add(property(
                    owner,
                    Integer.toString(index),
                    parameter.getParameterizedType(),
                    parameter.getType(),
                    call -> ((ContractCall) call).arguments().get(index)));
        }
        String name = Stream.of(parameters)
                .map(Parameter::getType)
                .map(this::signatureOf)
                .collect(Collectors.joining(",", owner + "(", ")"));
        serializers.put(
                method, new FieldSerializer(name, false, properties, values -> new ContractCall(method, values)));
    }

    private FieldSerializer.Property property(
            String owner, String name, Type generic, Class<?> type, FieldSerializer.Getter getter) {
        include(generic, "the field '" + name + "' of " + owner);
        return new FieldSerializer.Property(
                new TypeDefinition.Member(name, signatureOf(generic)),
                type,
                FieldSerializer.defaultValueOf(type),
                getter);
    }

    private String signatureOf(Type type) {
        return switch (type) {
            case Class<?> plain -> plain.isArray() ? signatureOf(plain.componentType()) + "[]" : types.nameOf(plain);
            case ParameterizedType generic ->
                Stream.of(generic.getActualTypeArguments())
                        .map(this::signatureOf)
                        .collect(Collectors.joining(",", signatureOf(generic.getRawType()) + "<", ">"));
            case GenericArrayType array -> signatureOf(array.getGenericComponentType()) + "[]";
            case WildcardType wildcard -> signatureOf(wildcard.getUpperBounds()[0]);
            default -> "?";
        };
    }

    /**
     * Returns the fields by their names on the wire. They are sorted, because the JVM does not guarantee any order. A
     * field that a subclass hides, as Kotlin's {@code override val} does, has {@code super.} before its name.
     */
    private static Map<String, Field> fieldsOf(Class<?> type) {
        Map<String, Field> fields = new TreeMap<>();
        for (Class<?> level = type; !isJdkClass(level); level = level.getSuperclass()) {
            for (Field field : level.getDeclaredFields()) {
                if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0
                        && !field.isSynthetic()
                        && !isLazy(field)) {
                    field.setAccessible(true);
                    String name = field.getName();
                    while (fields.putIfAbsent(name, field) != null) {
                        name = "super." + name;
                    }
                }
            }
        }
        return fields;
    }

    /** A property that is {@code by lazy} in Kotlin is computed again at the receiver. */
    private static boolean isLazy(Field field) {
        return field.getType().getName().equals("kotlin.Lazy")
                && field.getName().endsWith("$delegate");
    }

    static boolean isJdkClass(Class<?> type) {
        return type.getClassLoader() == null || type.getClassLoader() == ClassLoader.getPlatformClassLoader();
    }

    private static boolean isEvolving(Class<?> type) {
        RemoteMessage annotation = type.getAnnotation(RemoteMessage.class);
        return annotation != null && annotation.evolving();
    }

    private static IllegalArgumentException notSerializable(String type, String origin, String reason) {
        return new IllegalArgumentException(
                type + (origin.isEmpty() ? "" : ", in " + origin + ",") + " cannot cross the network: " + reason + ".");
    }
}
