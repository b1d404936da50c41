package io.actorboot.spring.internal.context;

import ch.qos.logback.classic.util.LogbackMDCAdapter;
import io.actorboot.spi.MessageContext;
import io.actorboot.spi.NodeSetup;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;
import org.springframework.util.ClassUtils;

/** Sets a node up to carry the MDC and the locale, and to support the optional libraries that the application has. */
public final class CallerContextSetup {

    static final boolean HAS_SECURITY = isPresent("org.springframework.security.core.context.SecurityContextHolder");

    static final boolean HAS_TRACING = isPresent("io.micrometer.tracing.Tracer");

    static final boolean HAS_CONTEXT_PROPAGATION = isPresent("io.micrometer.context.ContextRegistry");

    private CallerContextSetup() {}

    private static boolean isPresent(String className) {
        return ClassUtils.isPresent(className, CallerContextSetup.class.getClassLoader());
    }

    public static void installOn(NodeSetup node, boolean propagatesAuthentication) {
        node.propagateMdc(
                MDC.getMDCAdapter().getClass().getName().equals("ch.qos.logback.classic.util.LogbackMDCAdapter")
                        ? Logback.mdc()
                        : MDC::getCopyOfContextMap);
        MessageContext security = HAS_SECURITY ? SecurityCarrier.installOn(node, propagatesAuthentication) : null;
        node.propagate(new LocaleCarrier());
        if (HAS_CONTEXT_PROPAGATION) {
            ThreadLocalCarrier.installOn(node);
        }
        if (isPresent("reactor.core.publisher.Mono")) {
            MonoType.installOn(node, security);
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
