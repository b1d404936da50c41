package io.actorboot.spring.internal.component;

import io.actorboot.CallRejectedException;
import io.actorboot.spring.internal.context.Rejected;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.MergedAnnotations;

/** Tells an answer of "no" from a crash. */
final class Rejections {

    // By name, because any of these libraries may be absent.

    /** Those that the web layer knows how to answer. */
    private static final Set<String> KNOWN = Set.of(
            CallRejectedException.class.getName(),
            "org.springframework.security.access.AccessDeniedException",
            "org.springframework.security.core.AuthenticationException",
            "org.springframework.web.ErrorResponseException");

    private static final Set<String> INVALID = Set.of(
            "jakarta.validation.ConstraintViolationException",
            "org.springframework.validation.method.MethodValidationException");

    private Rejections() {}

    static boolean include(RuntimeException thrown, List<Class<? extends RuntimeException>> declared) {
        return isA(thrown, type -> isKnown(type) || INVALID.contains(type.getName()) || declared.contains(type));
    }

    static void markIfIncluded(@Nullable Throwable failure, List<Class<? extends RuntimeException>> declared) {
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        if (cause instanceof RuntimeException thrown && include(thrown, declared)) {
            markUnlessKnown(thrown);
        }
    }

    static void markUnlessKnown(RuntimeException rejection) {
        if (!isA(rejection, Rejections::isKnown)) {
            Rejected.mark(rejection);
        }
    }

    private static boolean isKnown(Class<?> type) {
        return KNOWN.contains(type.getName())
                || MergedAnnotations.from(type).isPresent("org.springframework.web.bind.annotation.ResponseStatus");
    }

    private static boolean isA(RuntimeException thrown, Predicate<Class<?>> wanted) {
        return Stream.<Class<?>>iterate(thrown.getClass(), Objects::nonNull, Class::getSuperclass)
                .anyMatch(wanted);
    }
}
