package io.actorboot.spi;

import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.util.concurrent.Flow;

/**
 * Reads the signature of a method as its author wrote it. Kotlin compiles a suspending function to a method that
 * returns {@code Object}, and that takes a continuation as one more parameter. The continuation's type has the result.
 */
public final class MethodSignatures {

    private MethodSignatures() {}

    /** Returns whether the method is a suspending function. */
    public static boolean isSuspending(Method method) {
        int count = method.getParameterCount();
        return method.getReturnType() == Object.class
                && count > 0
                && method.getParameterTypes()[count - 1].getName().equals("kotlin.coroutines.Continuation");
    }

    /** Returns the number of parameters, without a continuation. */
    public static int parameterCount(Method method) {
        return method.getParameterCount() - (isSuspending(method) ? 1 : 0);
    }

    /** Returns the type of the result. It is {@code void} for a suspending function that returns {@code Unit}. */
    public static Type resultType(Method method) {
        if (!isSuspending(method)) {
            return method.getGenericReturnType();
        }
        Type[] parameters = method.getGenericParameterTypes();
        if (!(parameters[parameters.length - 1] instanceof ParameterizedType continuation)) {
            return Object.class;
        }
        Type result = continuation.getActualTypeArguments()[0];
        if (result instanceof WildcardType wildcard) {
            result = wildcard.getLowerBounds().length == 0 ? Object.class : wildcard.getLowerBounds()[0];
        }
        return result.getTypeName().equals("kotlin.Unit") ? void.class : result;
    }

    /** Returns whether the method has no result. */
    public static boolean isVoid(Method method) {
        return resultType(method) == void.class;
    }

    /** Returns whether this is the {@code Publisher} of the JDK or of Reactive Streams, or one of Reactor's two. */
    public static boolean isPublisher(Class<?> type) {
        return type == Flow.Publisher.class
                || type.getName().matches("org\\.reactivestreams\\.Publisher|reactor\\.core\\.publisher\\.(Flux|Mono)");
    }
}
