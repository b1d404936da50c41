package io.actorboot.net.internal.codec;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorContract;
import io.actorboot.ActorNode;
import io.actorboot.RemoteMessage;
import io.actorboot.Reply;
import io.actorboot.TopicPublisher;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.Codec;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.MethodSignatures;
import io.actorboot.spi.transport.Stack;
import io.actorboot.supervision.Pool;
import io.actorboot.supervision.Supervisor;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The types that one node can send and receive, and their serializers. A type name from the wire is only ever looked up
 * here, so a peer cannot cause a class to be loaded.
 *
 * <p>A type is registered explicitly, or when a value that is annotated with {@link RemoteMessage} is first sent.
 * Registration uses a {@link TypeScanner} to find all reachable types, and gives each serializer a number, which
 * identifies the type in this node's messages.
 *
 * <p>This class is thread-safe. Each registration holds the lock of this object.
 */
public final class TypeRegistry {

    /** Types that need no serializer: CBOR encodes them directly, or they say nothing about the class of a value. */
    private static final Set<Class<?>> PLAIN_TYPES =
            Set.of(Object.class, Void.class, String.class, Boolean.class, Integer.class, Double.class);

    final ExceptionTypes exceptions = new ExceptionTypes(this::register);

    /** Reads the map of a library that this node does not have. */
    private final TypeSerializer plainMap = new SubstituteSerializer<>(
            "actorboot.plain-map", TypeDefinition.Kind.BUILT_IN, Map.class, Map.class, map -> map, map -> map);

    private final Supplier<Set<Class<?>>> contractsInUse;
    private final ContainerSerializers containers = new ContainerSerializers();
    private final TypeSerializer exceptionSerializer = new ExceptionSerializer(exceptions);
    private final TypeSerializer handleSerializer = new HandleSerializer();

    /** The key is a class or a contract method. */
    private final ConcurrentMap<Object, TypeSerializer> byKey = new ConcurrentHashMap<>();

    private final ConcurrentMap<String, TypeSerializer> byName = new ConcurrentHashMap<>();
    private final List<SubstituteSerializer<?, ?>> substitutes = new CopyOnWriteArrayList<>();
    private final DefaultSubstitutes defaults = new DefaultSubstitutes();

    private final ConcurrentMap<Class<?>, String> explicitNames = new ConcurrentHashMap<>();
    private final Set<Class<?>> contracts = ConcurrentHashMap.newKeySet();
    private volatile @Nullable TypeSerializer customCodec;

    /**
     * Creates a registry that holds the built-in types.
     *
     * @param contractsInUse is consulted when a call arrives for a contract that is not registered
     * @param codec the application's codec, which encodes every type that is not built in
     */
    public TypeRegistry(ActorNode node, Supplier<Set<Class<?>>> contractsInUse, @Nullable Codec<Object> codec) {
        this.contractsInUse = contractsInUse;
        Stream.concat(containers.all(), Stream.of(exceptionSerializer, handleSerializer, plainMap))
                .forEach(this::addByName);
        JdkTypes.addTo(this);
        RuntimeTypes.addTo(this, node);
        if (codec != null) {
            TypeSerializer custom = new SubstituteSerializer<>(
                    "codec",
                    TypeDefinition.Kind.OWN_ENCODING,
                    Object.class,
                    byte[].class,
                    codec::encode,
                    codec::decode);
            addByName(custom);
            customCodec = custom;
        }
    }

    /** Throws {@link IllegalArgumentException} if the type cannot be serialized. */
    public synchronized void register(Class<?> type) {
        if (type.isAnnotationPresent(ActorContract.class)) {
            registerContract(type);
        } else {
            register(scanner -> scanner.include(type, ""));
        }
    }

    /** Gives a type a wire name that does not depend on its package. Call this before the type is registered. */
    void assignName(Class<?> type, String name) {
        explicitNames.put(type, name);
    }

    public <T, S> void substitute(
            String name,
            Class<T> type,
            Class<S> wireType,
            Stack.Conversion<T, S> toWire,
            Stack.Conversion<S, T> fromWire) {
        add(
                new SubstituteSerializer<>(name, TypeDefinition.Kind.OWN_ENCODING, type, wireType, toWire, fromWire),
                wireType);
    }

    /** See {@link Stack#substituteByDefault}. */
    public synchronized <T, S> void substituteByDefault(
            String name,
            Class<T> type,
            Class<S> wireType,
            Stack.Conversion<T, S> toWire,
            Stack.Conversion<S, T> fromWire) {
        checkNameFree(name);
        register(new TypeScanner(this, false), scanner -> scanner.include(wireType, "the form of " + name));
        var serializer =
                new SubstituteSerializer<>(name, TypeDefinition.Kind.BUILT_IN, type, wireType, toWire, fromWire);
        addByName(serializer);
        defaults.add(serializer);
    }

    /** See {@link Stack#registerRejection}. */
    public synchronized void registerRejection(Class<?> type) {
        // The application's own codec may not be able to encode the fields that the substitute leaves out.
        if ((!exceptions.contains(type) || byKey.containsKey(type))
                && (customCodec == null || substituteOf(type) == null)) {
            register(type);
            exceptions.markUnknownToRevisionZero(type);
        }
    }

    <T, S> void builtIn(
            String name,
            Class<T> type,
            Class<S> wireType,
            Stack.Conversion<T, S> toWire,
            Stack.Conversion<S, T> fromWire) {
        add(new SubstituteSerializer<>(name, TypeDefinition.Kind.BUILT_IN, type, wireType, toWire, fromWire), wireType);
    }

    private synchronized void add(SubstituteSerializer<?, ?> serializer, Class<?> wireType) {
        if (byKey.containsKey(serializer.type) || PLAIN_TYPES.contains(serializer.type)) {
            throw new IllegalArgumentException(serializer.type.getName()
                    + " has an encoding already. Register its Codec before anything that contains it.");
        }
        checkNameFree(serializer.name);
        register(new TypeScanner(this, false), scanner -> scanner.include(wireType, "the form of " + serializer.name));
        assignName(serializer.type, serializer.name);
        addByName(serializer);
        byKey.put(serializer.type, serializer);
        substitutes.add(serializer);
    }

    /**
     * Skips a method whose types cannot be serialized, so that the other methods can still be used. A call of the
     * skipped method fails with the reason.
     */
    private synchronized void registerContract(Class<?> contract) {
        if (!contracts.add(contract)) {
            return;
        }
        for (Type parent : contract.getGenericInterfaces()) {
            if (parent instanceof ParameterizedType generic) {
                Stream.of(generic.getActualTypeArguments()).forEach(this::registerIfPossible);
            }
        }
        Stream.of(contract.getMethods())
                .filter(method -> !Modifier.isStatic(method.getModifiers()))
                .sorted(Comparator.comparing(Method::toString))
                .forEach(method -> tryRegister(() -> registerCall(method)));
    }

    private synchronized TypeSerializer registerCall(Method method) {
        if (!byKey.containsKey(method)) {
            register(scanner -> scanner.includeCall(method));

            registerIfPossible(contentOf(MethodSignatures.resultType(method)));
            Stream.of(method.getExceptionTypes()).forEach(this::registerIfPossible);
        }
        return requireNonNull(byKey.get(method));
    }

    /** Returns the type of what crosses the network for a future or a stream, and any other type as it is. */
    private static Type contentOf(Type result) {
        return result instanceof ParameterizedType generic
                        && generic.getRawType() instanceof Class<?> raw
                        && (Future.class.isAssignableFrom(raw)
                                || raw == CompletionStage.class
                                || MethodSignatures.isPublisher(raw))
                ? contentOf(generic.getActualTypeArguments()[0])
                : result;
    }

    private void registerIfPossible(Type type) {
        tryRegister(() -> register(scanner -> scanner.include(type, "")));
    }

    private static boolean tryRegister(Runnable registration) {
        try {
            registration.run();
            return true;
        } catch (IllegalArgumentException | InaccessibleObjectException notSerializable) {
            return false;
        }
    }

    private void register(Consumer<TypeScanner> scan) {
        register(new TypeScanner(this, customCodec != null), scan);
    }

    private void register(TypeScanner scanner, Consumer<TypeScanner> scan) {
        scan.accept(scanner);
        Set<String> names = new HashSet<>();
        Stream.concat(
                        scanner.serializers.values().stream().map(serializer -> serializer.name),
                        scanner.exceptions.stream().map(ExceptionType::name))
                .forEach(name -> {
                    checkNameFree(name);
                    if (!names.add(name)) {
                        throw nameTaken(name);
                    }
                });
        scanner.serializers.values().forEach(TypeRegistry::checkSize);
        scanner.exceptions.forEach(exceptions::add);
        scanner.serializers.values().forEach(this::addByName);
        byKey.putAll(scanner.serializers);
    }

    private void checkNameFree(String name) {
        if (byName.containsKey(name) || exceptions.named(name) != null) {
            throw nameTaken(name);
        }
    }

    private static IllegalArgumentException nameTaken(String name) {
        return new IllegalArgumentException(
                "two types have the name '" + name + "' on the wire. Give one another name in its @RemoteMessage.");
    }

    private static void checkSize(TypeSerializer serializer) {
        ByteWriter definition = new ByteWriter(64);
        serializer.describe(0).writeTo(definition);
        if (definition.size() > TypeDefinition.MAX_BYTES) {
            throw new IllegalArgumentException(serializer.name + " cannot cross the network: it has too many fields.");
        }
    }

    private void addByName(TypeSerializer serializer) {
        serializer.assignNumber(byName.size());
        byName.put(serializer.name, serializer);
    }

    boolean needsNoRegistration(Class<?> type) {
        return PLAIN_TYPES.contains(type)
                || ContainerSerializers.isBuiltInArray(type)
                || byKey.containsKey(type)
                || isHandle(type)
                || hasDefault(type)
                || substitutes.stream().anyMatch(serializer -> serializer.type.isAssignableFrom(type));
    }

    /** An application's class that implements a library's interface can still be registered with its own fields. */
    private boolean hasDefault(Class<?> type) {
        SubstituteSerializer<?, ?> substitute = defaults.covering(type);
        return substitute != null && (substitute.type == type || TypeScanner.isJdkClass(type));
    }

    private static boolean isHandle(Class<?> type) {
        return Reply.class.isAssignableFrom(type) || TopicPublisher.class.isAssignableFrom(type);
    }

    /** An exception that has a substitute has left its assigned name to that substitute. */
    String nameOfException(Class<?> type) {
        return byKey.containsKey(type) ? type.getName() : nameOf(type);
    }

    String nameOf(Class<?> type) {
        RemoteMessage annotation = type.getAnnotation(RemoteMessage.class);
        return explicitNames.getOrDefault(
                type, annotation == null || annotation.value().isEmpty() ? type.getName() : annotation.value());
    }

    /**
     * Returns the serializer for a value that CBOR cannot encode directly.
     *
     * @param isPeerCurrent false for a peer of {@linkplain ValueWriter#REVISION revision} 0
     */
    TypeSerializer serializerFor(Object value, Class<?> declared, boolean isPeerCurrent) {
        if (value instanceof Throwable thrown) {
            return serializerFor(thrown, isPeerCurrent);
        }
        TypeSerializer known = byKey.get(value instanceof ContractCall call ? call.method() : value.getClass());
        if (known != null) {
            return known;
        }
        // No peer of revision 0 takes a special collection in a field that is declared to need one.
        boolean keepsClass = isPeerCurrent || ContainerSerializers.needsSpecialClass(declared);
        TypeSerializer container = containers.serializerFor(value, declared, keepsClass);
        if (container != null) {
            return keepsClass ? requireNonNullElse(defaults.covering(value.getClass()), container) : container;
        }
        try {
            return value instanceof String ? requireNonNull(defaults.covering(String.class)) : findOrRegister(value);
        } catch (IllegalArgumentException | InaccessibleObjectException e) {
            throw new BadMessageException(String.valueOf(e.getMessage()));
        }
    }

    /** An exception keeps its own class if it can. Otherwise a substitute is better than a failure without a class. */
    private TypeSerializer serializerFor(Throwable thrown, boolean isPeerCurrent) {
        TypeSerializer substitute = substituteOf(thrown.getClass());
        if (substitute == null || thrown.getClass().isAnnotationPresent(RemoteMessage.class)) {
            return byKey.getOrDefault(thrown.getClass(), exceptionSerializer);
        }
        ExceptionType own = exceptions.typeOf(thrown);
        boolean isOfLibrary = substitute.name.startsWith(TypeScanner.BUILT_IN_PREFIX);
        boolean keepsClass = own != null
                && (exceptions.isKnownToRevisionZero(own)
                        ? own.type() == thrown.getClass() && !byKey.containsKey(own.type())
                        : isPeerCurrent && isOfLibrary);
        return keepsClass ? exceptionSerializer : substitute;
    }

    private TypeSerializer findOrRegister(Object value) {
        Class<?> type = value instanceof Enum<?> constant ? constant.getDeclaringClass() : value.getClass();
        if (value instanceof ContractCall call) {
            if (call.method().getDeclaringClass().isAnnotationPresent(ActorContract.class)) {
                registerContract(call.method().getDeclaringClass());
            }
            return registerCall(call.method());
        }
        TypeSerializer serializer = isHandle(type) ? handleSerializer : substituteOf(type);
        if (serializer == null && customCodec == null && !byKey.containsKey(type)) {
            annotatedSupertypes(type).forEach(this::register);
        }
        serializer = serializer != null ? serializer : byKey.get(type);
        if (serializer != null) {
            byKey.put(value.getClass(), serializer);
            return serializer;
        }
        serializer = customCodec != null ? customCodec : defaults.covering(type);
        if (serializer == null) {
            throw new BadMessageException(Advice.forUnregistered(type));
        }
        return serializer;
    }

    private @Nullable TypeSerializer substituteOf(Class<?> type) {
        for (SubstituteSerializer<?, ?> serializer : substitutes) {
            if (serializer.type.isAssignableFrom(type)) {
                return serializer;
            }
        }
        return null;
    }

    /** Returns the type and its sealed superinterfaces, if they are annotated with {@link RemoteMessage}. */
    private static Stream<Class<?>> annotatedSupertypes(Class<?> type) {
        return Stream.concat(
                type.isAnnotationPresent(RemoteMessage.class) ? Stream.of(type) : Stream.empty(),
                Stream.of(type.getInterfaces()).filter(Class::isSealed).flatMap(TypeRegistry::annotatedSupertypes));
    }

    /** Looks up a type name that came from the wire. */
    @Nullable
    TypeSerializer serializerNamed(String name) {
        if (!byName.containsKey(name) && name.startsWith(TypeScanner.BUILT_IN_PREFIX) && name.endsWith("-map")) {
            return plainMap;
        }
        if (!byName.containsKey(name) && name.endsWith(")")) {
            Stream.concat(Stream.of(Supervisor.class, Pool.class), contractsInUse.get().stream())
                    .forEach(this::registerContract);
        }
        return byName.get(name);
    }
}
