package io.actorboot.durable.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorContract;
import io.actorboot.RemoteMessage;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.MethodSignatures;
import io.actorboot.spring.internal.handler.ActorClass;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.GenericTypeResolver;
import org.springframework.util.Assert;
import org.springframework.util.function.SingletonSupplier;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.exc.InvalidFormatException;
import tools.jackson.databind.exc.InvalidTypeIdException;
import tools.jackson.databind.exc.UnrecognizedPropertyException;

/**
 * Writes and reads stored messages. Safe on any thread.
 *
 * <p>A message is stored as the name of its type and its JSON. For a contract's method, the name has the form {@code
 * com.example.Stock#reserve(String,int)}, and the JSON is the array of the arguments. No class is ever loaded by such a
 * name: it is looked up among the types that the target is known to take.
 */
public final class MessageCodec {

    private static final int MAX_TYPE_NAME = 1_000;

    private final StoredJson json;
    private final Set<Class<?>> knownTypes = new LinkedHashSet<>(Types.SCALARS);
    private final Map<String, Map<String, Form>> formsByComponent = new HashMap<>();
    private final Map<String, Form> formsOfOtherTargets = new HashMap<>();
    private final Map<Object, Form> formsByOrigin = new ConcurrentHashMap<>();

    /** {@code annotated} are the application's contracts and {@link RemoteMessage} types. */
    public MessageCodec(StoredJson json, Map<String, ActorClass> components, Stream<Class<?>> annotated) {
        this.json = json;
        annotated.forEach(type -> {
            if (type.isAnnotationPresent(ActorContract.class)) {
                addMethods(formsOfOtherTargets, type);
            } else if (type.isAnnotationPresent(RemoteMessage.class)) {
                addWithSubtypes(type);
            }
        });
        components
                .values()
                .forEach(component ->
                        component.messages().all().forEach(handler -> addWithSubtypes(handler.messageClass())));
        knownTypes.forEach(type -> addForm(formsOfOtherTargets, formOf(type)));
        components.forEach((name, component) -> {
            Map<String, Form> forms = new HashMap<>();
            boolean takesAnything = Actor.class.isAssignableFrom(component.type());
            knownTypes.stream()
                    .filter(type ->
                            takesAnything || !component.messages().select(type).isEmpty())
                    .forEach(type -> addForm(forms, formOf(type)));
            for (Class<?> contract : component.contracts()) {
                addMethods(forms, contract);
                addMethods(formsOfOtherTargets, contract);
            }
            formsByComponent.put(name, forms);
        });
    }

    private void addMethods(Map<String, Form> forms, Class<?> contract) {
        Stream.of(contract.getMethods())
                .filter(method -> MethodSignatures.isVoid(method) && !Modifier.isStatic(method.getModifiers()))
                .forEach(method -> addForm(forms, formOf(contract, method)));
    }

    private void addWithSubtypes(Class<?> type) {
        if (type.isSealed() && !type.isEnum()) {
            Stream.of(type.getPermittedSubclasses()).forEach(this::addWithSubtypes);
        }
        if (type.isEnum() || type.isArray() || (!Modifier.isAbstract(type.getModifiers()) && type != Object.class)) {
            knownTypes.add(type);
        }
    }

    private static void addForm(Map<String, Form> forms, Form form) {
        forms.putIfAbsent(form.name, form);
        forms.putIfAbsent(form.className, form);
    }

    private Form formOf(Class<?> type) {
        return formsByOrigin.computeIfAbsent(type, any -> new Form(type, type, null));
    }

    private Form formOf(Class<?> contract, Method method) {
        // The method of a generic interface has other types in each contract that extends it.
        Class<?> named =
                method.getDeclaringClass().getTypeParameters().length > 0 ? contract : method.getDeclaringClass();
        return formsByOrigin.computeIfAbsent(List.of(contract, method), any -> new Form(named, contract, method));
    }

    /**
     * Throws {@link IllegalArgumentException} if the message cannot be stored, or if the target is a component that
     * could not read it.
     */
    public Encoded write(String target, Object message) {
        Class<?> type = message instanceof Enum<?> constant ? constant.getDeclaringClass() : message.getClass();
        if (message instanceof Collection || message instanceof Map || type.isHidden()) {
            throw new IllegalArgumentException(
                    "A " + type.getName() + " cannot be a stored message. Put its content in a record.");
        }
        return write(target, formOf(type), List.of(message));
    }

    /** Like {@link #write(String, Object)}, for a method of a contract. */
    public Encoded write(String target, Class<?> contract, Method method, List<@Nullable Object> arguments) {
        return write(target, formOf(contract, method), arguments);
    }

    private Encoded write(String target, Form form, List<? extends @Nullable Object> values) {
        Map<String, Form> forms = formsByComponent.get(target);
        if (forms != null && !forms.containsKey(form.name)) {
            throw new IllegalArgumentException("The component '" + target + "' would not recognize a stored "
                    + form.className + ". Give it a handler for that type or for a sealed interface above it, or"
                    + " mark the type @RemoteMessage.");
        }
        if (form.name.length() > MAX_TYPE_NAME) {
            throw new IllegalArgumentException(
                    "The name " + form.name + " is longer than " + MAX_TYPE_NAME + " characters.");
        }
        Supplier<String> subject = () -> "The message " + form.className;
        StringJoiner body = form.method == null ? new StringJoiner("") : new StringJoiner(",", "[", "]");
        long size = 0;
        for (int i = 0; i < values.size(); i++) {
            byte[] bytes = form.codecs().get(i).write(values.get(i), subject);
            size += bytes.length;
            body.add(new String(bytes, UTF_8));
        }
        json.checkSize(size, subject);
        return new Encoded(form.name, body.toString());
    }

    /** Returns whether this node can read the message for that target. */
    public boolean canRead(String target, Encoded message) {
        return formsByComponent.getOrDefault(target, formsOfOtherTargets).containsKey(message.type());
    }

    /** Returns the message, which is a {@link ContractCall} for a contract's method. */
    public Object read(String target, String type, String body) throws UnreadableException {
        Form form = formsByComponent.getOrDefault(target, formsOfOtherTargets).get(type);
        if (form == null) {
            throw new UnreadableException(
                    "'" + target + "' takes no message of the type " + type + " on this node", true);
        }
        try {
            return form.read(body);
        } catch (JacksonException e) {
            boolean mayBeNewer = e instanceof UnrecognizedPropertyException
                    || e instanceof InvalidTypeIdException
                    || e instanceof InvalidFormatException;
            throw new UnreadableException("its JSON cannot be read: " + StoredJson.describe(e), mayBeNewer);
        } catch (IllegalArgumentException e) {
            throw new UnreadableException("its JSON cannot be read: " + e.getMessage(), false);
        }
    }

    /**
     * A message in its stored form.
     *
     * @param type the name of its class, or of its contract's method
     * @param body its JSON
     */
    public record Encoded(String type, String body) {}

    /** Says that a stored message cannot be read on this node. */
    public static final class UnreadableException extends Exception {

        /** Whether a later version of the application may be able to read it. */
        public final boolean mayBeNewer;

        UnreadableException(String reason, boolean mayBeNewer) {
            super(reason);
            this.mayBeNewer = mayBeNewer;
        }
    }

    /** A message class, or a method of a contract. Its codecs are made on first use, because most are never stored. */
    private final class Form {

        final String name;
        final String className;
        final @Nullable Method method;
        private final Class<?> type;
        private final Supplier<List<ValueCodec>> codecs = SingletonSupplier.of(this::makeCodecs);

        Form(Class<?> named, Class<?> type, @Nullable Method method) {
            String suffix = method == null ? "" : "#" + signatureOf(method);
            RemoteMessage renamed = named.getAnnotation(RemoteMessage.class);
            this.type = type;
            this.method = method;
            this.className = named.getName() + suffix;
            this.name = renamed == null || renamed.value().isEmpty() ? className : renamed.value() + suffix;
        }

        List<ValueCodec> codecs() {
            return codecs.get();
        }

        private List<ValueCodec> makeCodecs() {
            if (method == null) {
                return List.of(new ValueCodec(json, type));
            }
            method.trySetAccessible();
            return Stream.of(method.getGenericParameterTypes())
                    .limit(MethodSignatures.parameterCount(method))
                    .map(parameter -> new ValueCodec(json, GenericTypeResolver.resolveType(parameter, type)))
                    .toList();
        }

        Object read(String body) {
            if (method == null) {
                Object message = codecs().getFirst().read(body);
                Assert.isTrue(message != null, "it is null");
                return requireNonNull(message);
            }
            try (JsonParser parser = json.mapper.createParser(body)) {
                Assert.isTrue(parser.nextToken() == JsonToken.START_ARRAY, "it is not an array of arguments");
                @Nullable Object[] arguments = new Object[codecs().size()];
                for (int i = 0; i < arguments.length; i++) {
                    Assert.isTrue(parser.nextToken() != JsonToken.END_ARRAY, "it has too few arguments");
                    arguments[i] = codecs().get(i).read(parser);
                }
                Assert.isTrue(parser.nextToken() == JsonToken.END_ARRAY, "it has too many arguments");
                return new ContractCall(method, arguments);
            }
        }
    }

    /** Names a method by the simple names of its parameters' types, so that moving a class does not change the name. */
    public static String signatureOf(Method method) {
        return Stream.of(method.getParameterTypes())
                .limit(MethodSignatures.parameterCount(method))
                .map(Class::getSimpleName)
                .collect(Collectors.joining(",", method.getName() + "(", ")"));
    }
}
