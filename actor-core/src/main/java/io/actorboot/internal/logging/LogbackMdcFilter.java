package io.actorboot.internal.logging;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.turbo.TurboFilter;
import ch.qos.logback.core.spi.FilterReply;
import io.actorboot.internal.process.Mdc;
import io.actorboot.internal.process.NodeRuntime;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.slf4j.Marker;

/**
 * Fills in the running process's MDC just before Logback looks at a log event. While the filter is not installed, the
 * node fills in the MDC at the start of each turn instead. Only {@link MdcOnDemand} may name this class, because
 * Logback is optional.
 */
final class LogbackMdcFilter extends TurboFilter {

    private final NodeRuntime runtime;

    private LogbackMdcFilter(NodeRuntime runtime) {
        this.runtime = runtime;
    }

    /** Installs a filter, and returns the code that removes it. */
    static Runnable install(NodeRuntime runtime) {
        LoggerContext logback = (LoggerContext) LoggerFactory.getILoggerFactory();
        LogbackMdcFilter filter = new LogbackMdcFilter(runtime);
        filter.start();
        // The filter goes first, because another filter may read the MDC or make the final decision.
        logback.getTurboFilterList().addFirst(filter);
        runtime.mdcOnDemand = true;
        return () -> {
            filter.stop();
            logback.getTurboFilterList().remove(filter);
        };
    }

    /** Logback also calls this method when it is reconfigured, and then drops the filter. */
    @Override
    public void stop() {
        runtime.mdcOnDemand = false;
        super.stop();
    }

    @Override
    public FilterReply decide(
            @Nullable Marker marker,
            Logger logger,
            Level level,
            @Nullable String format,
            @Nullable Object @Nullable [] arguments,
            @Nullable Throwable thrown) {
        // Only another filter can let an event pass whose level is switched off.
        if (level.isGreaterOrEqual(logger.getEffectiveLevel())
                || logger.getLoggerContext().getTurboFilterList().size() > 1) {
            Mdc.fillForCurrent();
        }
        return FilterReply.NEUTRAL;
    }
}
