package io.actorboot.spring.internal.context;

import ch.qos.logback.classic.util.LogbackMDCAdapter;
import io.actorboot.spi.NodeSetup;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;
import org.springframework.util.ClassUtils;

/** Sets a node up to carry the MDC, and to support Spring Security and Reactor if the application has them. */
public final class CallerContextSetup {

    static final boolean HAS_SECURITY = isPresent("org.springframework.security.core.context.SecurityContextHolder");

    static final boolean HAS_TRACING = isPresent("io.micrometer.tracing.Tracer");

    private CallerContextSetup() {}

    private static boolean isPresent(String className) {
        return ClassUtils.isPresent(className, CallerContextSetup.class.getClassLoader());
    }

    public static void installOn(NodeSetup node) {
        node.propagateMdc(
                MDC.getMDCAdapter().getClass().getName().equals("ch.qos.logback.classic.util.LogbackMDCAdapter")
                        ? Logback.mdc()
                        : MDC::getCopyOfContextMap);
        if (HAS_SECURITY) {
            SecurityCarrier.installOn(node);
        }
        if (isPresent("reactor.core.publisher.Mono")) {
            MonoType.installOn(node);
        }
    }

    /**
     * A separate class, so that it is loaded only with Logback. Logback caches an immutable copy of the MDC until the
     * MDC changes, so a send need not copy it.
     */
    private static final class Logback {
        static Supplier<@Nullable Map<String, String>> mdc() {
            return ((LogbackMDCAdapter) MDC.getMDCAdapter())::getPropertyMap;
        }
    }
}
