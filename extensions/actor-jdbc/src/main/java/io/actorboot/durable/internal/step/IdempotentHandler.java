package io.actorboot.durable.internal.step;

import io.actorboot.Request;
import io.actorboot.durable.IdempotencyKey;
import io.actorboot.durable.internal.json.MessageCodec;
import io.actorboot.durable.internal.json.StoredJson;
import io.actorboot.durable.internal.json.ValueCodec;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.MethodSignatures;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.core.GenericTypeResolver;
import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** A handler that takes an {@link IdempotencyKey}. Safe on any thread. */
final class IdempotentHandler {

    private static final Set<Class<?>> KEY_TYPES = Set.of(String.class, UUID.class, Long.class, Integer.class);
    private static final List<String> LATE_RESULTS = List.of(
            "java.util.concurrent.CompletionStage",
            "java.util.concurrent.Future",
            "java.util.concurrent.Flow$Publisher",
            "java.util.stream.BaseStream",
            "org.reactivestreams.Publisher");

    /** Names the method or the request's class. It is part of a call's fingerprint. */
    final String operation;

    final ValueCodec replies;
    private final Function<Object, @Nullable Object> key;

    private IdempotentHandler(
            String operation,
            Function<Object, @Nullable Object> key,
            Class<?> keyType,
            ResolvableType reply,
            StoredJson json) {
        this.operation = operation;
        this.key = key;
        if (!KEY_TYPES.contains(ClassUtils.resolvePrimitiveIfNecessary(keyType))) {
            throw new ActorSetupException(
                    "The @IdempotencyKey of " + operation + " is a " + keyType.getName() + ".",
                    "Make it a String, a UUID, a long or an int.");
        }
        if (LATE_RESULTS.stream().anyMatch(late -> isA(reply.toClass(), late))) {
            throw new ActorSetupException(
                    operation + " takes an @IdempotencyKey, but returns a "
                            + reply.toClass().getSimpleName() + ", whose value does not exist at the commit.",
                    "Return the value itself. A caller that must not block can use callAsync with a request record.");
        }
        try {
            this.replies = new ValueCodec(json, reply.getType());
        } catch (IllegalArgumentException e) {
            throw new ActorSetupException(
                    operation + " takes an @IdempotencyKey, but its reply cannot be stored, because " + e.getMessage()
                            + ".",
                    "Return a record or another plain value.",
                    e);
        }
    }

    private static boolean isA(Class<?> type, String name) {
        return ClassUtils.isPresent(name, type.getClassLoader())
                && ClassUtils.resolveClassName(name, type.getClassLoader()).isAssignableFrom(type);
    }

    /** Returns the handler for a contract's method, or null if it takes no key with its declared types. */
    static @Nullable IdempotentHandler ofContract(Method method, Class<?> component, StoredJson json) {
        Method implementation = AopUtils.getMostSpecificMethod(method, component);
        List<Method> declarations = new ArrayList<>(List.of(implementation));
        ReflectionUtils.doWithMethods(
                method.getDeclaringClass(),
                declarations::add,
                each -> each.getName().equals(method.getName())
                        && AopUtils.getMostSpecificMethod(each, component).equals(implementation));
        String operation = MessageCodec.signatureOf(method);
        ResolvableType reply = resolved(implementation, component);
        List<@Nullable IdempotentHandler> found = new ArrayList<>();
        for (int i = 0; i < MethodSignatures.parameterCount(method); i++) {
            int index = i;
            Class<?> type = implementation.getParameterTypes()[i];
            if (declarations.stream()
                    .anyMatch(each -> each.getParameters()[index].isAnnotationPresent(IdempotencyKey.class))) {
                found.add(new IdempotentHandler(operation, call -> argumentOf(call, index), type, reply, json));
            }
            found.add(ofArgument(method, index, type, component, json));
        }
        return atMostOne(found.stream().filter(Objects::nonNull).toList(), operation);
    }

    /** Returns the handler for the calls in which one argument has the given class, or null if that has no key. */
    static @Nullable IdempotentHandler ofArgument(
            Method method, int index, Class<?> type, Class<?> component, StoredJson json) {
        String operation = MessageCodec.signatureOf(method);
        ResolvableType reply = resolved(AopUtils.getMostSpecificMethod(method, component), component);
        return atMostOne(
                RequestKeys.of(type).stream()
                        .map(key -> new IdempotentHandler(
                                operation,
                                call -> RequestKeys.valueOf(key, argumentOf(call, index)),
                                key.getType(),
                                reply,
                                json))
                        .toList(),
                operation);
    }

    private static @Nullable Object argumentOf(Object call, int index) {
        return ((ContractCall) call).arguments().get(index);
    }

    /** Returns the handler for a request's class, or null if none of its fields is a key. */
    static @Nullable IdempotentHandler ofRequest(
            Class<?> request, Method handler, Class<?> component, StoredJson json) {
        List<Field> keys = RequestKeys.of(request);
        if (keys.isEmpty()) {
            return null;
        }
        ResolvableType returned = resolved(handler, component);
        ResolvableType declared =
                ResolvableType.forClass(request).as(Request.class).getGeneric(0);
        ResolvableType reply = returned.toClass() == Object.class && declared.resolve() != null ? declared : returned;
        String operation = request.getSimpleName();
        return atMostOne(
                keys.stream()
                        .map(part -> new IdempotentHandler(
                                operation, message -> RequestKeys.valueOf(part, message), part.getType(), reply, json))
                        .toList(),
                operation);
    }

    private static ResolvableType resolved(Method method, Class<?> component) {
        return ResolvableType.forType(GenericTypeResolver.resolveType(MethodSignatures.resultType(method), component));
    }

    private static @Nullable IdempotentHandler atMostOne(List<IdempotentHandler> found, String operation) {
        if (found.size() > 1) {
            throw new ActorSetupException(operation + " has more than one @IdempotencyKey.", "Keep one of them.");
        }
        return found.isEmpty() ? null : found.getFirst();
    }

    /** Returns the key of the message, which is a request or a {@link ContractCall}, or null if it has none. */
    @Nullable
    String keyOf(Object message) {
        return Objects.toString(key.apply(message), null);
    }
}
