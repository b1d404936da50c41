package io.actorboot.internal.contract;

import io.actorboot.CallTimeout;
import io.actorboot.OneWay;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.Coroutines;
import io.actorboot.spi.MethodSignatures;
import java.lang.invoke.MethodType;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one method of a contract does.
 *
 * @param noArgsCall the message of the method if it takes no arguments
 * @param style how the message is sent
 * @param resultClass the class of which a reply must be an instance
 * @param timeout the time-out from a {@link CallTimeout}, or null if there is none
 * @param coroutines what resumes the caller if the method is a suspending function, and null otherwise
 */
record Operation(
        ContractCall noArgsCall,
        Style style,
        Class<?> resultClass,
        boolean returnsPublisher,
        @Nullable Duration timeout,
        @Nullable Coroutines coroutines) {

    private static final Pattern SIMPLE_DURATION = Pattern.compile("(\\d{1,9})(ms|s|m|h|d)");
    private static final Map<String, ChronoUnit> UNITS = Map.of(
            "ms", ChronoUnit.MILLIS,
            "s", ChronoUnit.SECONDS,
            "m", ChronoUnit.MINUTES,
            "h", ChronoUnit.HOURS,
            "d", ChronoUnit.DAYS);

    /** Throws {@link IllegalArgumentException} for a mistake in the method. */
    static Operation of(Class<?> contract, Method method) {
        Class<?> result = method.getReturnType();
        return new Operation(
                new ContractCall(method, null),
                styleOf(method),
                result == void.class
                        ? Object.class
                        : MethodType.methodType(result).wrap().returnType(),
                MethodSignatures.isPublisher(result),
                timeoutOf(contract, method),
                MethodSignatures.isSuspending(method) ? Coroutines.find() : null);
    }

    private static Style styleOf(Method method) {
        Class<?> result = method.getReturnType();
        if (!method.isAnnotationPresent(OneWay.class)) {
            return result == CompletableFuture.class || result == CompletionStage.class || result == Future.class
                    ? Style.CALL_ASYNC
                    : Style.CALL;
        }
        if (!MethodSignatures.isVoid(method)) {
            throw new IllegalArgumentException(nameOf(method) + " is marked @OneWay but returns "
                    + result.getSimpleName() + ". Make it void, or drop @OneWay.");
        }
        return Style.SEND;
    }

    private static @Nullable Duration timeoutOf(Class<?> contract, Method method) {
        return Stream.<AnnotatedElement>of(method, contract, method.getDeclaringClass())
                .filter(element -> element.isAnnotationPresent(CallTimeout.class))
                .findFirst()
                .map(element -> parse(element.getAnnotation(CallTimeout.class).value(), method))
                .orElse(null);
    }

    private static Duration parse(String text, Method method) {
        String problem = "The @CallTimeout of " + nameOf(method) + " is '" + text
                + "'. Write a positive duration, such as 500ms, 30s or 2m.";
        Matcher simple = SIMPLE_DURATION.matcher(text);
        try {
            Duration timeout = simple.matches()
                    ? Duration.of(Long.parseLong(simple.group(1)), UNITS.get(simple.group(2)))
                    : Duration.parse(text);
            if (timeout.isPositive()) {
                return timeout;
            }
        } catch (DateTimeParseException e) {
            throw new IllegalArgumentException(problem, e);
        }
        throw new IllegalArgumentException(problem);
    }

    private static String nameOf(Method method) {
        return method.getDeclaringClass().getName() + "." + method.getName();
    }

    /** Returns the message for these arguments. A continuation stays with the caller. */
    ContractCall with(@Nullable Object @Nullable [] arguments) {
        if (arguments == null) {
            return noArgsCall;
        }
        return new ContractCall(
                noArgsCall.method(), coroutines == null ? arguments : Arrays.copyOf(arguments, arguments.length - 1));
    }

    enum Style {
        CALL,
        CALL_ASYNC,
        SEND
    }
}
