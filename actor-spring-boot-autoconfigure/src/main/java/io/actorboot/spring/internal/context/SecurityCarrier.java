package io.actorboot.spring.internal.context;

import io.actorboot.spi.MessageContext;
import io.actorboot.spi.NodeSetup;
import io.actorboot.spi.inspect.ProcessInfo;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Scope;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolder;

/**
 * Carries the sender's authentication with a message. The handler gets a new security context, so it cannot change the
 * sender's.
 */
final class SecurityCarrier implements MessageContext {

    static void installOn(NodeSetup node) {
        node.propagate(new SecurityCarrier());
    }

    @Override
    public @Nullable Object capture() {
        return SecurityContextHolder.getContext().getAuthentication();
    }

    @Override
    public @Nullable Object captureForConnection() {
        return capture();
    }

    @Override
    public @Nullable Scope enter(Object captured, ProcessInfo receiver, Supplier<String> messageType) {
        SecurityContext context = SecurityContextHolder.createEmptyContext();
        context.setAuthentication((Authentication) captured);
        SecurityContextHolder.setContext(context);
        return null;
    }

    @Override
    public void leave() {
        SecurityContextHolder.clearContext();
    }
}
