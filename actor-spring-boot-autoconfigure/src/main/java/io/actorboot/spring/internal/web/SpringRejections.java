package io.actorboot.spring.internal.web;

import io.actorboot.RemoteMessage;
import io.actorboot.spi.transport.NetworkSpi;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatusCode;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.authentication.InsufficientAuthenticationException;
import org.springframework.security.core.AuthenticationException;
import org.springframework.util.ClassUtils;
import org.springframework.web.ErrorResponseException;
import org.springframework.web.server.ResponseStatusException;

/**
 * Serializes the exceptions of Spring Web and Spring Security that stand for an HTTP status. A request then ends with
 * the same status when its handler is on another node.
 */
final class SpringRejections {

    private SpringRejections() {}

    static void registerOn(NetworkSpi network) {
        ClassLoader loader = SpringRejections.class.getClassLoader();
        if (ClassUtils.isPresent("org.springframework.web.ErrorResponseException", loader)) {
            WebRejections.registerOn(network);
        }
        if (ClassUtils.isPresent("org.springframework.security.access.AccessDeniedException", loader)) {
            SecurityRejections.registerOn(network);
        }
    }

    @RemoteMessage("actorboot.web.Status")
    private record StatusForm(int status, @Nullable String detail) {}

    /** This class and the next are separate, so that each is loaded only if its library is present. */
    private static final class WebRejections {

        static void registerOn(NetworkSpi network) {
            network.substitute(
                    "actorboot.web.status",
                    ErrorResponseException.class,
                    StatusForm.class,
                    thrown -> new StatusForm(
                            thrown.getStatusCode().value(), thrown.getBody().getDetail()),
                    form -> new ResponseStatusException(HttpStatusCode.valueOf(form.status()), form.detail()));
        }
    }

    private static final class SecurityRejections {

        static void registerOn(NetworkSpi network) {
            network.substitute(
                    "actorboot.web.denied",
                    AccessDeniedException.class,
                    String.class,
                    thrown -> String.valueOf(thrown.getMessage()),
                    AccessDeniedException::new);
            network.substitute(
                    "actorboot.web.unauthenticated",
                    AuthenticationException.class,
                    String.class,
                    thrown -> String.valueOf(thrown.getMessage()),
                    InsufficientAuthenticationException::new);
        }
    }
}
