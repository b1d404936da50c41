package io.actorboot.net.internal.codec;

import io.actorboot.RemoteMessage;
import io.actorboot.Request;
import io.actorboot.remote.RemoteFailureException;
import io.actorboot.spi.ContractCall;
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
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds all the types within one that is being registered, and makes their shapes. Nothing counts before its end. */
final class Survey {

    /** How the names of Actor Boot's own types begin, which no codec of an application's can know. */
    private static final String OWN = "actorboot.";

    final Map<Object, Shape> shapes = new LinkedHashMap<>();
    final List<ExceptionType> exceptions = new ArrayList<>();

    private final Types types;
    private final Set<Type> seen = new HashSet<>();

    private final boolean onlyExceptions;

    /** With a codec of the application's own, only exceptions need registering. */
    Survey(Types types, boolean onlyExceptions) {
        this.onlyExceptions = onlyExceptions;
        this.types = types;
    }

    /** The place says how the type was reached, for an error. */
    void include(Type type, String place) {
        if (!seen.add(type)) {
            return;
        }
        switch (type) {
            case Class<?> plain -> includeClass(plain, place);
            case ParameterizedType generic -> {
                include(generic.getRawType(), place);
                includeAll(generic.getActualTypeArguments(), place);
            }
            case GenericArrayType array -> include(array.getGenericComponentType(), place);
            case WildcardType wildcard -> includeAll(wildcard.getUpperBounds(), place);
            case TypeVariable<?> variable -> includeAll(variable.getBounds(), place);
            default -> throw cannot(type.getTypeName(), place, "it is of an unknown kind");
        }
    }

    private void includeAll(Type[] all, String place) {
        Stream.of(all).forEach(type -> include(type, place));
    }

    private void includeClass(Class<?> type, String place) {
        if (type.isArray()) {
            include(type.componentType(), place);
            if (!types.needsNoRegistration(type) && !onlyExceptions) {
                shapes.put(type, Containers.arrayOf(type.componentType(), signatureOf(type)));
            }
        } else if (Throwable.class.isAssignableFrom(type)) {
            includeException(type, place);
        } else if ((onlyExceptions && !types.nameOf(type).startsWith(OWN))
                || type.isPrimitive()
                || types.needsNoRegistration(type)) {
            return;
        } else if (Containers.isContainer(type)) {
            if (!Containers.canArriveAs(type)) {
                throw cannot(type.getName(), place, "it cannot be made. Declare it as a List, a Set or a Map");
            }
        } else if (type.isEnum()) {
            shapes.put(type, Substitute.ofEnum(types.nameOf(type), type));
        } else {
            includeFamily(type, place);
        }
    }

    /** Of an open interface or abstract class there is nothing to register: each value's own class must be. */
    private void includeFamily(Class<?> type, String place) {
        if (type.isSealed()) {
            includeAll(type.getPermittedSubclasses(), place);
        }
        includeArgumentsAbove(type, "a supertype of " + type.getName());
        if (type.isInterface() || Modifier.isAbstract(type.getModifiers())) {
            return;
        }
        if (isOfTheJdk(type)) {
            throw cannot(type.getName(), place, "it is not built in. Register a Codec for it");
        }
        try {
            shapes.put(type, type.isRecord() ? ofRecord(type) : ofClass(type));
        } catch (NoSuchMethodException e) {
            throw cannot(
                    type.getName(),
                    place,
                    "it has no constructor that takes nothing. Make it a record, or register a Codec for it");
        } catch (InaccessibleObjectException e) {
            throw cannot(type.getName(), place, "its package is closed. Open it to the module io.actorboot.net");
        }
    }

    /** Those that say what a request's reply is, or what an inherited field holds. */
    private void includeArgumentsAbove(Class<?> type, String place) {
        Stream.concat(Stream.of(type.getGenericInterfaces()), Stream.ofNullable(type.getGenericSuperclass()))
                .forEach(parent -> {
                    Class<?> raw =
                            (Class<?>) (parent instanceof ParameterizedType generic ? generic.getRawType() : parent);
                    if (Request.class.isAssignableFrom(raw) || !(raw.isInterface() || isOfTheJdk(raw))) {
                        if (parent instanceof ParameterizedType generic) {
                            includeAll(generic.getActualTypeArguments(), place);
                        }
                        includeArgumentsAbove(raw, place);
                    }
                });
    }

    private Shape ofRecord(Class<?> type) throws NoSuchMethodException {
        List<FieldShape.Part> parts = new ArrayList<>();
        for (RecordComponent component : type.getRecordComponents()) {
            Method accessor = component.getAccessor();
            accessor.setAccessible(true);
            parts.add(part(
                    type.getName(),
                    component.getName(),
                    component.getGenericType(),
                    component.getType(),
                    accessor::invoke));
        }
        Constructor<?> canonical = type.getDeclaredConstructor(
                parts.stream().map(FieldShape.Part::type).toArray(Class<?>[]::new));
        canonical.setAccessible(true);
        return new FieldShape(types.nameOf(type), isEvolving(type), parts, values -> canonical.newInstance(values));
    }

    private Shape ofClass(Class<?> type) throws NoSuchMethodException {
        for (Class<?> level = type; level != Object.class; level = level.getSuperclass()) {
            if (isOfTheJdk(level)
                    && Stream.of(level.getDeclaredFields())
                            .anyMatch(field -> !Modifier.isStatic(field.getModifiers()))) {
                throw cannot(
                        type.getName(),
                        "",
                        "the fields of " + level.getName() + " would be lost. Register a Codec for it");
            }
        }
        Constructor<?> constructor = type.getDeclaredConstructor();
        constructor.setAccessible(true);
        List<Field> fields = fieldsOf(type);
        List<FieldShape.Part> parts = fields.stream()
                .map(field ->
                        part(type.getName(), field.getName(), field.getGenericType(), field.getType(), field::get))
                .toList();
        return new FieldShape(types.nameOf(type), isEvolving(type), parts, values -> {
            Object made = constructor.newInstance();
            for (int i = 0; i < values.length; i++) {
                fields.get(i).set(made, values[i]);
            }
            return made;
        });
    }

    private void includeException(Class<?> type, String place) {
        if (type.isSealed()) {
            includeAll(type.getPermittedSubclasses(), place);
        }
        if (!Modifier.isAbstract(type.getModifiers())
                && !types.hasException(type)
                && type != RemoteFailureException.class) {
            List<Field> fields = fieldsOf(type);
            fields.forEach(field ->
                    include(field.getGenericType(), "the field '" + field.getName() + "' of " + type.getName()));
            exceptions.add(new ExceptionType(types.nameOf(type), type, isEvolving(type), fields));
        }
    }

    /** Makes the shape of a contract's call. Its result and its exceptions come along, as far as they can. */
    void includeCall(Method method) {
        method.setAccessible(true);
        String owner = types.nameOf(method.getDeclaringClass()) + "." + method.getName();
        List<FieldShape.Part> parts = new ArrayList<>();
        for (Parameter parameter : method.getParameters()) {
            int index = parts.size();
            parts.add(part(
                    owner,
                    Integer.toString(index),
                    parameter.getParameterizedType(),
                    parameter.getType(),
                    call -> ((ContractCall) call).arguments().get(index)));
        }
        String name = Stream.of(method.getParameterTypes())
                .map(this::signatureOf)
                .collect(Collectors.joining(",", owner + "(", ")"));
        shapes.put(method, new FieldShape(name, false, parts, values -> new ContractCall(method, values)));
    }

    private FieldShape.Part part(String owner, String name, Type generic, Class<?> type, FieldShape.Getter getter) {
        include(generic, "the field '" + name + "' of " + owner);
        return new FieldShape.Part(
                new Definition.Member(name, signatureOf(generic)), type, FieldShape.missingValueOf(type), getter);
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

    /** By name, since the JVM promises no order. */
    private static List<Field> fieldsOf(Class<?> type) {
        Map<String, Field> fields = new TreeMap<>();
        for (Class<?> level = type; !isOfTheJdk(level); level = level.getSuperclass()) {
            for (Field field : level.getDeclaredFields()) {
                if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0 && !field.isSynthetic()) {
                    field.setAccessible(true);
                    if (fields.put(field.getName(), field) != null) {
                        throw cannot(type.getName(), "", "it has two fields called '" + field.getName() + "'");
                    }
                }
            }
        }
        return List.copyOf(fields.values());
    }

    private static boolean isOfTheJdk(Class<?> type) {
        return type.getClassLoader() == null || type.getClassLoader() == ClassLoader.getPlatformClassLoader();
    }

    private static boolean isEvolving(Class<?> type) {
        RemoteMessage marked = type.getAnnotation(RemoteMessage.class);
        return marked != null && marked.evolving();
    }

    private static IllegalArgumentException cannot(String type, String place, String why) {
        return new IllegalArgumentException(
                type + (place.isEmpty() ? "" : ", in " + place + ",") + " cannot cross the network: " + why + ".");
    }
}
