package io.actorboot.internal.logging;

import io.actorboot.internal.process.NodeRuntime;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Switches a node between filling the MDC in each turn and filling it only when Logback needs it. */
public final class MdcOnDemand {

    private static final String LOGBACK = "ch.qos.logback.classic.LoggerContext";

    private final NodeRuntime runtime;
    private @Nullable Runnable removeFilter;

    public MdcOnDemand(NodeRuntime runtime) {
        this.runtime = runtime;
    }

    /** Has no effect with a logging system other than Logback. */
    public synchronized void set(boolean onDemand) {
        if (removeFilter != null) {
            removeFilter.run();
            removeFilter = null;
        }
        Class<?> factory = LoggerFactory.getILoggerFactory().getClass();
        if (onDemand && factory.getName().equals(LOGBACK)) {
            // Logback may be on the class path while this module is on the module path.
            getClass().getModule().addReads(factory.getModule());
            removeFilter = LogbackMdcFilter.install(runtime);
        }
    }
}
