package io.actorboot.spring.internal.handler;

import io.actorboot.ActorContext;
import io.actorboot.Event;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnEvent;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** One annotated method, ready to be called without reflection. */
public final class Handler {

    private static final MethodType SHAPE =
            MethodType.methodType(Object.class, Object.class, Object.class, ActorContext.class, Event.class);

    private final Method method;
    private final ResolvableType messageType;
    private final Class<?> accepts;
    private final List<Class<? extends RuntimeException>> rejectsWith;
    private final boolean answers;
    private final MethodHandle handle;

    /** The method takes at most one context, one other parameter and, if it handles events, the event. */
    Handler(Class<?> component, Method method) {
        OnCall onCall = AnnotatedElementUtils.findMergedAnnotation(method, OnCall.class);
        this.method = method;
        this.answers = onCall != null;
        this.rejectsWith = onCall == null ? List.of() : List.of(onCall.rejectsWith());

        // Where each argument comes from in SHAPE: 0 is the bean, 1 the message, 2 the context and 3 the event.
        boolean forEvents = AnnotatedElementUtils.hasAnnotation(method, OnEvent.class);
        int[] sources = new int[method.getParameterCount() + 1];
        ResolvableType message = ResolvableType.NONE;
        for (int i = 0; i < method.getParameterCount(); i++) {
            Class<?> parameter = method.getParameterTypes()[i];
            sources[i + 1] = parameter == ActorContext.class ? 2 : forEvents && parameter == Event.class ? 3 : 1;
            message = sources[i + 1] == 1 ? ResolvableType.forMethodParameter(method, i, component) : message;
        }
        this.messageType = message;
        this.accepts = ClassUtils.resolvePrimitiveIfNecessary(message.toClass());
        this.handle = adapt(method, sources);
    }

    private static MethodHandle adapt(Method method, int[] sources) {
        List<Class<?>> erased =
                Arrays.stream(sources).<Class<?>>mapToObj(SHAPE::parameterType).toList();
        try {
            ReflectionUtils.makeAccessible(method);
            MethodHandle direct = MethodHandles.lookup().unreflect(method).asFixedArity();
            return MethodHandles.permuteArguments(
                    direct.asType(MethodType.methodType(Object.class, erased)), SHAPE, sources);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException("cannot call " + method, e);
        }
    }

    /** Calls the method on the bean, and so through its proxy. Throws whatever the method does. */
    public @Nullable Object invoke(Object bean, @Nullable Object message, ActorContext ctx) throws Exception {
        return invoke(bean, message, ctx, null);
    }

    public @Nullable Object invoke(Object bean, @Nullable Object message, ActorContext ctx, @Nullable Event event)
            throws Exception {
        try {
            return (Object) handle.invokeExact(bean, message, ctx, event);
        } catch (Exception | Error e) {
            throw e;
        } catch (Throwable e) {
            throw new UndeclaredThrowableException(e);
        }
    }

    /** Whether it is an {@code @OnCall} method. */
    public boolean answers() {
        return answers;
    }

    public List<Class<? extends RuntimeException>> rejectsWith() {
        return rejectsWith;
    }

    public Method method() {
        return method;
    }

    ResolvableType messageType() {
        return messageType;
    }

    public Class<?> accepts() {
        return accepts;
    }

    static String describe(Method method) {
        String parameters = Arrays.stream(method.getParameterTypes())
                .map(Class::getSimpleName)
                .collect(Collectors.joining(", "));
        return method.getDeclaringClass().getName() + "." + method.getName() + "(" + parameters + ")";
    }

    @Override
    public String toString() {
        return describe(method);
    }
}
