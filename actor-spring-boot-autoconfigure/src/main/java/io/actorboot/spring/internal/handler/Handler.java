package io.actorboot.spring.internal.handler;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContext;
import io.actorboot.Event;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.Coroutines;
import io.actorboot.spi.MethodSignatures;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnEvent;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** One annotated method, which is called through a method handle. */
public final class Handler {

    private static final MethodType INVOKER_TYPE = MethodType.methodType(
            Object.class, Object.class, Object.class, ActorContext.class, Event.class, Object.class);

    private final Method method;
    private final ResolvableType messageType;
    private final Class<?> messageClass;
    private final List<Class<? extends Exception>> rejectsWith;
    private final boolean isCallHandler;
    private final MethodHandle handle;
    private final boolean isSuspending;
    private final boolean repliesWithFuture;

    /** The method takes at most one context, one message parameter and, if it handles events, the event. */
    Handler(Class<?> component, Method method) {
        OnCall onCall = AnnotatedElementUtils.findMergedAnnotation(method, OnCall.class);
        this.method = method;
        this.isCallHandler = onCall != null;
        this.isSuspending = MethodSignatures.isSuspending(method);
        this.repliesWithFuture = isCallHandler && method.getReturnType() == Future.class;
        this.rejectsWith = onCall == null ? List.of() : List.of(onCall.rejectsWith());

        // Each argument's position in INVOKER_TYPE: 0 is the bean, 1 the message, 2 the context, 3 the event,
        // and 4 the continuation of a suspending function.
        boolean forEvents = AnnotatedElementUtils.hasAnnotation(method, OnEvent.class);
        int[] sources = new int[method.getParameterCount() + 1];
        ResolvableType message = ResolvableType.NONE;
        sources[sources.length - 1] = isSuspending ? 4 : 0;
        for (int i = 0; i < MethodSignatures.parameterCount(method); i++) {
            Class<?> parameter = method.getParameterTypes()[i];
            sources[i + 1] = parameter == ActorContext.class ? 2 : forEvents && parameter == Event.class ? 3 : 1;
            message = sources[i + 1] == 1 ? ResolvableType.forMethodParameter(method, i, component) : message;
        }
        this.messageType = message;
        this.messageClass = ClassUtils.resolvePrimitiveIfNecessary(message.toClass());
        this.handle = adapt(method, sources);
    }

    private static MethodHandle adapt(Method method, int[] sources) {
        List<Class<?>> erased = Arrays.stream(sources)
                .<Class<?>>mapToObj(INVOKER_TYPE::parameterType)
                .toList();
        try {
            ReflectionUtils.makeAccessible(method);
            MethodHandle direct = MethodHandles.lookup().unreflect(method).asFixedArity();
            return MethodHandles.permuteArguments(
                    direct.asType(MethodType.methodType(Object.class, erased)), INVOKER_TYPE, sources);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException("cannot call " + method, e);
        }
    }

    /** Calls the method on the bean, through the bean's proxy if it has one. Throws whatever the method throws. */
    public @Nullable Object invoke(Object bean, @Nullable Object message, ActorContext ctx) throws Exception {
        return invoke(bean, message, ctx, null);
    }

    public @Nullable Object invoke(Object bean, @Nullable Object message, ActorContext ctx, @Nullable Event event)
            throws Exception {
        return isSuspending
                ? requireNonNull(Coroutines.find())
                        .run(method, continuation -> invoke(bean, message, ctx, event, continuation))
                : invoke(bean, message, ctx, event, null);
    }

    private @Nullable Object invoke(
            Object bean,
            @Nullable Object message,
            ActorContext ctx,
            @Nullable Event event,
            @Nullable Object continuation)
            throws Exception {
        try {
            Object result = (Object) handle.invokeExact(bean, message, ctx, event, continuation);
            return repliesWithFuture && result != null ? ContractCall.stageOf((Future<?>) result) : result;
        } catch (Exception | Error e) {
            throw e;
        } catch (Throwable e) {
            throw new UndeclaredThrowableException(e);
        }
    }

    /** Whether it is an {@code @OnCall} method. */
    public boolean isCallHandler() {
        return isCallHandler;
    }

    public List<Class<? extends Exception>> rejectsWith() {
        return rejectsWith;
    }

    /** Returns the type of a method's reply in the component, without the future or the {@code Mono} around it. */
    public static ResolvableType replyTypeOf(Method method, Class<?> component) {
        ResolvableType returned = ResolvableType.forType(
                MethodSignatures.resultType(method),
                ResolvableType.forClass(component).as(method.getDeclaringClass()));
        if (CompletionStage.class.isAssignableFrom(returned.toClass())) {
            return returned.as(CompletionStage.class).getGeneric();
        }
        return repliesLater(returned.toClass()) ? returned.getGeneric() : returned;
    }

    /** Returns whether the type is a future or a {@code Mono}. */
    public static boolean repliesLater(Class<?> result) {
        return CompletionStage.class.isAssignableFrom(result)
                || result == Future.class
                || result.getName().equals("reactor.core.publisher.Mono");
    }

    public Method method() {
        return method;
    }

    public ResolvableType messageType() {
        return messageType;
    }

    public Class<?> messageClass() {
        return messageClass;
    }

    public static String describe(Method method) {
        String parameters = Arrays.stream(method.getParameterTypes(), 0, MethodSignatures.parameterCount(method))
                .map(Class::getSimpleName)
                .collect(Collectors.joining(", "));
        return method.getDeclaringClass().getName() + "." + method.getName() + "(" + parameters + ")";
    }

    @Override
    public String toString() {
        return describe(method);
    }
}
