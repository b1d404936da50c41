package io.actorboot.spring.internal.component;

import io.actorboot.CallRejectedException;
import io.actorboot.spi.RejectionMarker;
import jakarta.validation.ConstraintViolation;
import jakarta.validation.ConstraintViolationException;
import jakarta.validation.ElementKind;
import jakarta.validation.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletionException;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ClassUtils;
import org.springframework.validation.FieldError;
import org.springframework.validation.method.MethodValidationException;
import org.springframework.web.ErrorResponseException;
import org.springframework.web.bind.annotation.ResponseStatus;

/** Decides whether an exception is a rejection, which fails only the call, or a crash, which ends the process. */
public final class Rejections {

    // The types are given by name, because any of these libraries may be absent.
    private static final String ACCESS_DENIED = "org.springframework.security.access.AccessDeniedException";
    private static final String UNAUTHENTICATED = "org.springframework.security.core.AuthenticationException";
    private static final String ERROR_RESPONSE = "org.springframework.web.ErrorResponseException";
    private static final String VIOLATIONS = "jakarta.validation.ConstraintViolationException";

    /** The classes whose instances are always rejections. */
    public static final List<String> STANDARD = List.of(
            CallRejectedException.class.getName(),
            MethodValidationException.class.getName(),
            ACCESS_DENIED,
            UNAUTHENTICATED,
            ERROR_RESPONSE,
            VIOLATIONS);

    private static final boolean HAS_WEB = ClassUtils.isPresent(ERROR_RESPONSE, Rejections.class.getClassLoader());
    private static final int MAX_INVALID_FIELDS = 100;

    private Rejections() {}

    public static boolean isRejection(Class<?> thrown, List<Class<? extends Exception>> declared) {
        return declared.stream().anyMatch(type -> type.isAssignableFrom(thrown))
                || STANDARD.stream().anyMatch(name -> isA(thrown, name))
                || (HAS_WEB && Web.annotatedStatusOf(thrown) != 0);
    }

    static void markIfRejection(@Nullable Throwable failure, List<Class<? extends Exception>> declared) {
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        if (cause instanceof Exception thrown && isRejection(thrown.getClass(), declared)) {
            mark(thrown);
        }
    }

    /** Notes on the rejection what the web layer needs, because that layer may be on a node that lacks its class. */
    public static void mark(Exception rejection) {
        int status = statusOf(rejection);
        if (status != 0 || !(rejection instanceof CallRejectedException)) {
            new RejectionMarker(status, invalidFieldsOf(rejection)).mark(rejection);
        }
    }

    /** Returns the HTTP status that Spring gives to the exception, or 0 if Spring knows none. */
    public static int statusOf(Throwable thrown) {
        int own = HAS_WEB ? Web.statusOf(thrown) : 0;
        if (own != 0) {
            return own;
        }
        return isA(thrown.getClass(), ACCESS_DENIED) ? 403 : isA(thrown.getClass(), UNAUTHENTICATED) ? 401 : 0;
    }

    private static Map<String, List<String>> invalidFieldsOf(Exception rejection) {
        Map<String, List<String>> fields = new TreeMap<>();
        BiConsumer<String, @Nullable String> add = (field, problem) -> {
            if (fields.size() < MAX_INVALID_FIELDS) {
                List<String> problems = fields.computeIfAbsent(field, any -> new ArrayList<>());
                problems.add(Objects.toString(problem, "is not valid"));
                problems.sort(null);
            }
        };
        if (rejection instanceof MethodValidationException adapted) {
            adapted.getParameterValidationResults()
                    .forEach(result -> result.getResolvableErrors()
                            .forEach(error -> add.accept(
                                    error instanceof FieldError field
                                            ? field.getField()
                                            : String.valueOf(
                                                    result.getMethodParameter().getParameterName()),
                                    error.getDefaultMessage())));
        } else if (isA(rejection.getClass(), VIOLATIONS)) {
            BeanValidation.forEachViolation(rejection, add);
        }
        return fields;
    }

    private static boolean isA(Class<?> type, String name) {
        return Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
                .anyMatch(each -> each.getName().equals(name));
    }

    /** This class and the next are separate, so that each is loaded only if its library is present. */
    private static final class Web {

        static int statusOf(Throwable thrown) {
            return thrown instanceof ErrorResponseException error
                    ? error.getStatusCode().value()
                    : annotatedStatusOf(thrown.getClass());
        }

        static int annotatedStatusOf(Class<?> type) {
            ResponseStatus status = AnnotatedElementUtils.findMergedAnnotation(type, ResponseStatus.class);
            return status == null ? 0 : status.code().value();
        }
    }

    private static final class BeanValidation {

        static void forEachViolation(Exception rejection, BiConsumer<String, @Nullable String> add) {
            var violations = ((ConstraintViolationException) rejection).getConstraintViolations();
            for (ConstraintViolation<?> violation :
                    violations == null ? List.<ConstraintViolation<?>>of() : violations) {
                add.accept(fieldOf(violation.getPropertyPath()), violation.getMessage());
            }
        }

        /** Leaves out the method. It also leaves out the parameter, if the violation is in a property of it. */
        private static String fieldOf(Path path) {
            StringBuilder field = new StringBuilder();
            String parameter = "";
            for (Path.Node node : path) {
                Object position = node.getIndex() != null ? node.getIndex() : node.getKey();
                if (node.isInIterable()) {
                    field.append(field.isEmpty() ? parameter : "")
                            .append('[')
                            .append(Objects.toString(position, ""))
                            .append(']');
                }
                if (node.getKind() == ElementKind.PARAMETER) {
                    parameter = node.getName();
                } else if (node.getKind() == ElementKind.PROPERTY) {
                    field.append(field.isEmpty() ? "" : ".").append(node.getName());
                }
            }
            return field.isEmpty() ? parameter : field.toString();
        }
    }
}
