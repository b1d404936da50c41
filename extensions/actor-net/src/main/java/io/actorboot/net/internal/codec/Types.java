package io.actorboot.net.internal.codec;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContract;
import io.actorboot.ActorNode;
import io.actorboot.RemoteMessage;
import io.actorboot.Reply;
import io.actorboot.TopicPublisher;
import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.Codec;
import io.actorboot.spi.ContractCall;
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
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The types that may cross for one node. A name from the wire is only ever looked up here. Safe on any thread: this
 * object's lock guards each registration.
 */
public final class Types {

    /** What CBOR has a form of its own for, and what says nothing about its values. */
    private static final Set<Class<?>> PLAIN =
            Set.of(Object.class, Void.class, String.class, Boolean.class, Integer.class, Double.class);

    private final Supplier<Set<Class<?>>> contractsInUse;
    private final Containers containers = new Containers();
    private final Shape exception = new ExceptionShape(this);
    private final Shape handle = new HandleShape();

    /** By class, or by the method of a contract. */
    private final ConcurrentMap<Object, Shape> byKey = new ConcurrentHashMap<>();

    private final ConcurrentMap<String, Shape> byName = new ConcurrentHashMap<>();
    private final List<Substitute<?, ?>> substitutes = new CopyOnWriteArrayList<>();
    private final ConcurrentMap<Class<?>, String> givenNames = new ConcurrentHashMap<>();
    private final ConcurrentMap<Class<?>, ExceptionType> exceptions = new ConcurrentHashMap<>();
    private final ConcurrentMap<String, ExceptionType> exceptionsByName = new ConcurrentHashMap<>();
    private final Set<Class<?>> contracts = ConcurrentHashMap.newKeySet();
    private volatile @Nullable Shape ownCodec;

    /**
     * Starts with the built-in types.
     *
     * @param contractsInUse asked when a call comes whose contract is not registered
     * @param codec encodes all that is not built in
     */
    public Types(ActorNode node, Supplier<Set<Class<?>>> contractsInUse, @Nullable Codec<Object> codec) {
        this.contractsInUse = contractsInUse;
        Stream.concat(containers.all(), Stream.of(exception, handle)).forEach(this::enter);
        JdkTypes.addTo(this);
        RuntimeTypes.addTo(this, node);
        if (codec != null) {
            Shape own = new Substitute<>(
                    "codec", Definition.Kind.OWN_ENCODING, Object.class, byte[].class, codec::encode, codec::decode);
            enter(own);
            ownCodec = own;
        }
    }

    /** Throws {@link IllegalArgumentException} if the type cannot cross. */
    public synchronized void register(Class<?> type) {
        if (type.isAnnotationPresent(ActorContract.class)) {
            registerContract(type);
        } else {
            register(survey -> survey.include(type, ""));
        }
    }

    /**
     * Gives a type of the runtime a name that does not depend on where its class is. Do this before it is registered.
     */
    void name(Class<?> type, String name) {
        givenNames.put(type, name);
    }

    public <T, S> void substitute(
            String name, Class<T> type, Class<S> as, Stack.Conversion<T, S> out, Stack.Conversion<S, T> in) {
        add(new Substitute<>(name, Definition.Kind.OWN_ENCODING, type, as, out, in), as);
    }

    <T, S> void builtIn(
            String name, Class<T> type, Class<S> as, Stack.Conversion<T, S> out, Stack.Conversion<S, T> in) {
        add(new Substitute<>(name, Definition.Kind.BUILT_IN, type, as, out, in), as);
    }

    private synchronized void add(Substitute<?, ?> shape, Class<?> as) {
        if (byKey.containsKey(shape.type) || PLAIN.contains(shape.type)) {
            throw new IllegalArgumentException(shape.type.getName()
                    + " has an encoding already. Register its Codec before anything that contains it.");
        }
        checkFree(shape.name);
        register(new Survey(this, false), survey -> survey.include(as, "the form of " + shape.name));
        name(shape.type, shape.name);
        enter(shape);
        byKey.put(shape.type, shape);
        substitutes.add(shape);
    }

    /** A method whose types cannot cross is left out, and says why when it is used. The others may still be wanted. */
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
                .forEach(method -> ifPossible(() -> registerCall(method)));
    }

    private synchronized Shape registerCall(Method method) {
        if (!byKey.containsKey(method)) {
            register(survey -> survey.includeCall(method));
            Type result = method.getGenericReturnType();
            boolean isFuture =
                    result instanceof ParameterizedType && Future.class.isAssignableFrom(method.getReturnType());
            registerIfPossible(isFuture ? ((ParameterizedType) result).getActualTypeArguments()[0] : result);
            Stream.of(method.getExceptionTypes()).forEach(this::registerIfPossible);
        }
        return requireNonNull(byKey.get(method));
    }

    private void registerIfPossible(Type type) {
        ifPossible(() -> register(survey -> survey.include(type, "")));
    }

    private static boolean ifPossible(Runnable registration) {
        try {
            registration.run();
            return true;
        } catch (IllegalArgumentException | InaccessibleObjectException cannotCross) {
            return false;
        }
    }

    private void register(Consumer<Survey> what) {
        register(new Survey(this, ownCodec != null), what);
    }

    private void register(Survey survey, Consumer<Survey> what) {
        what.accept(survey);
        Set<String> names = new HashSet<>();
        Stream.concat(
                        survey.shapes.values().stream().map(shape -> shape.name),
                        survey.exceptions.stream().map(ExceptionType::name))
                .forEach(name -> {
                    checkFree(name);
                    if (!names.add(name)) {
                        throw taken(name);
                    }
                });
        survey.shapes.values().forEach(Types::checkSize);
        for (ExceptionType type : survey.exceptions) {
            exceptions.put(type.type(), type);
            exceptionsByName.put(type.name(), type);
        }
        survey.shapes.values().forEach(this::enter);
        byKey.putAll(survey.shapes);
    }

    private void checkFree(String name) {
        if (byName.containsKey(name) || exceptionsByName.containsKey(name)) {
            throw taken(name);
        }
    }

    private static IllegalArgumentException taken(String name) {
        return new IllegalArgumentException(
                "two types have the name '" + name + "' on the wire. Give one another name in its @RemoteMessage.");
    }

    private static void checkSize(Shape shape) {
        Bytes definition = new Bytes(64);
        shape.describe(0).writeTo(definition);
        if (definition.size() > Definition.MAX_BYTES) {
            throw new IllegalArgumentException(shape.name + " cannot cross the network: it has too many fields.");
        }
    }

    private void enter(Shape shape) {
        shape.number(byName.size());
        byName.put(shape.name, shape);
    }

    boolean needsNoRegistration(Class<?> type) {
        return PLAIN.contains(type)
                || Containers.isBuiltInArray(type)
                || byKey.containsKey(type)
                || isHandle(type)
                || substitutes.stream().anyMatch(shape -> shape.type.isAssignableFrom(type));
    }

    private static boolean isHandle(Class<?> type) {
        return Reply.class.isAssignableFrom(type) || TopicPublisher.class.isAssignableFrom(type);
    }

    String nameOf(Class<?> type) {
        RemoteMessage marked = type.getAnnotation(RemoteMessage.class);
        return givenNames.getOrDefault(
                type, marked == null || marked.value().isEmpty() ? type.getName() : marked.value());
    }

    /** For a value that CBOR has no form for. */
    Shape shapeOf(Object value, Class<?> declared) {
        Shape known = byKey.get(value instanceof ContractCall call ? call.method() : value.getClass());
        if (known != null) {
            return known;
        }
        Shape container = containers.of(value, declared);
        try {
            return container != null ? container : lookFurther(value);
        } catch (IllegalArgumentException | InaccessibleObjectException e) {
            throw new BadMessageException(String.valueOf(e.getMessage()));
        }
    }

    private Shape lookFurther(Object value) {
        Class<?> type = value instanceof Enum<?> constant ? constant.getDeclaringClass() : value.getClass();
        if (value instanceof ContractCall call) {
            if (call.method().getDeclaringClass().isAnnotationPresent(ActorContract.class)) {
                registerContract(call.method().getDeclaringClass());
            }
            return registerCall(call.method());
        }
        Shape shape = find(type);
        if (shape == null) {
            markedAbove(type).forEach(this::register);
            shape = byKey.get(type);
        }
        if (shape == null) {
            throw new BadMessageException(type.getName()
                    + " is not registered for the network. Mark it @RemoteMessage, " + "or register it on both nodes.");
        }
        if (shape != ownCodec && !(value instanceof Throwable)) {
            byKey.put(value.getClass(), shape);
        }
        return shape;
    }

    private @Nullable Shape find(Class<?> type) {
        if (isHandle(type)) {
            return handle;
        }
        if (hasException(type)
                || (Throwable.class.isAssignableFrom(type) && type.isAnnotationPresent(RemoteMessage.class))) {
            return exception;
        }
        for (Substitute<?, ?> shape : substitutes) {
            if (shape.type.isAssignableFrom(type)) {
                return shape;
            }
        }
        Shape registered = Throwable.class.isAssignableFrom(type) ? exception : byKey.get(type);
        return registered != null ? registered : ownCodec;
    }

    /** The type itself if it is marked, and the marked sealed interfaces that it belongs to. */
    private static Stream<Class<?>> markedAbove(Class<?> type) {
        return Stream.concat(
                type.isAnnotationPresent(RemoteMessage.class) ? Stream.of(type) : Stream.empty(),
                Stream.of(type.getInterfaces()).filter(Class::isSealed).flatMap(Types::markedAbove));
    }

    /** For a name from the wire. */
    @Nullable
    Shape named(String name) {
        if (!byName.containsKey(name) && name.endsWith(")")) {
            Stream.concat(Stream.of(Supervisor.class, Pool.class), contractsInUse.get().stream())
                    .forEach(this::registerContract);
        }
        return byName.get(name);
    }

    boolean hasException(Class<?> type) {
        return exceptions.containsKey(type);
    }

    @Nullable
    ExceptionType exceptionOf(Class<?> type) {
        if (!hasException(type) && type.isAnnotationPresent(RemoteMessage.class)) {
            register(type);
        }
        return exceptions.get(type);
    }

    @Nullable
    ExceptionType exceptionNamed(String name) {
        return exceptionsByName.get(name);
    }
}
