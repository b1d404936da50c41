package io.actorboot.spring.internal.component;

import io.actorboot.CallRejectedException;
import io.actorboot.spring.internal.context.RejectionMarker;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.MergedAnnotations;

/** Decides whether an exception is a rejection, which fails only the call, or a crash, which ends the process. */
public final class Rejections {

    // The types are given by name, because any of these libraries may be absent.

    /** The rejections for which the web layer knows the HTTP status, so they need no marker. */
    private static final Set<String> WITH_HTTP_STATUS = Set.of(
            CallRejectedException.class.getName(),
            "org.springframework.security.access.AccessDeniedException",
            "org.springframework.security.core.AuthenticationException",
            "org.springframework.web.ErrorResponseException");

    private static final Set<String> VALIDATION_FAILURES = Set.of(
            "jakarta.validation.ConstraintViolationException",
            "org.springframework.validation.method.MethodValidationException");

    private Rejections() {}

    public static boolean isRejection(RuntimeException thrown, List<Class<? extends RuntimeException>> declared) {
        return isA(
                thrown,
                type -> hasHttpStatus(type) || VALIDATION_FAILURES.contains(type.getName()) || declared.contains(type));
    }

    static void markIfRejection(@Nullable Throwable failure, List<Class<? extends RuntimeException>> declared) {
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        if (cause instanceof RuntimeException thrown && isRejection(thrown, declared)) {
            markForWeb(thrown);
        }
    }

    static void markForWeb(RuntimeException rejection) {
        if (!isA(rejection, Rejections::hasHttpStatus)) {
            RejectionMarker.mark(rejection);
        }
    }

    private static boolean hasHttpStatus(Class<?> type) {
        return WITH_HTTP_STATUS.contains(type.getName())
                || MergedAnnotations.from(type).isPresent("org.springframework.web.bind.annotation.ResponseStatus");
    }

    private static boolean isA(RuntimeException thrown, Predicate<Class<?>> wanted) {
        return Stream.<Class<?>>iterate(thrown.getClass(), Objects::nonNull, Class::getSuperclass)
                .anyMatch(wanted);
    }
}
