package io.actorboot.spring.internal.context;

import io.actorboot.spi.NodeSpi;
import org.springframework.util.ClassUtils;

/** Sets a node up for whichever of Spring Security and Reactor the application has. */
public final class CallerContext {

    static final boolean HAS_SECURITY = isPresent("org.springframework.security.core.context.SecurityContextHolder");

    private CallerContext() {}

    private static boolean isPresent(String className) {
        return ClassUtils.isPresent(className, CallerContext.class.getClassLoader());
    }

    public static void installOn(NodeSpi node) {
        if (HAS_SECURITY) {
            SecurityCarrier.installOn(node);
        }
        if (isPresent("reactor.core.publisher.Mono")) {
            MonoType.installOn(node);
        }
    }
}
