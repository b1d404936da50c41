package io.actorboot.spring.internal.component;

import io.actorboot.CallRejectedException;
import java.util.List;
import java.util.Set;

/** Tells an answer of "no" from a crash. */
final class Rejections {

    /** By name, because any of these libraries may be absent. */
    private static final Set<String> ALWAYS = Set.of(
            CallRejectedException.class.getName(),
            "jakarta.validation.ConstraintViolationException",
            "org.springframework.validation.method.MethodValidationException",
            "org.springframework.security.access.AccessDeniedException",
            "org.springframework.security.core.AuthenticationException",
            "org.springframework.web.ErrorResponseException");

    private Rejections() {}

    static boolean include(RuntimeException thrown, List<Class<? extends RuntimeException>> declared) {
        for (Class<?> type = thrown.getClass(); type != null; type = type.getSuperclass()) {
            if (ALWAYS.contains(type.getName()) || declared.contains(type)) {
                return true;
            }
        }
        return false;
    }
}
