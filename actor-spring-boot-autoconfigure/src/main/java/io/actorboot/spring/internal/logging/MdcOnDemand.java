package io.actorboot.spring.internal.logging;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.turbo.TurboFilter;
import ch.qos.logback.core.spi.FilterReply;
import io.actorboot.ActorNode;
import io.actorboot.spi.NodeSetup;
import io.actorboot.spi.ProcessMdc;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.slf4j.Marker;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.InitializingBean;

/**
 * Fills in the running process's MDC just before Logback looks at a log event. While the filter is not installed, the
 * node fills in the MDC at the start of each turn instead.
 */
public final class MdcOnDemand implements InitializingBean, DisposableBean {

    private final NodeSetup node;
    private final TurboFilter filter = new Filter();

    public MdcOnDemand(ActorNode node) {
        this.node = NodeSetup.of(node);
    }

    @Override
    public void afterPropertiesSet() {
        if (LoggerFactory.getILoggerFactory() instanceof LoggerContext logback) {
            filter.start();
            // The filter goes first, because another filter may read the MDC or make the final decision.
            logback.getTurboFilterList().addFirst(filter);
        }
    }

    @Override
    public void destroy() {
        filter.stop();
        if (LoggerFactory.getILoggerFactory() instanceof LoggerContext logback) {
            logback.getTurboFilterList().remove(filter);
        }
    }

    private final class Filter extends TurboFilter {

        @Override
        public void start() {
            super.start();
            node.fillMdcOnDemand(true);
        }

        /** Logback also calls this method when it is reconfigured, and then drops the filter. */
        @Override
        public void stop() {
            node.fillMdcOnDemand(false);
            super.stop();
        }

        @Override
        public FilterReply decide(
                @Nullable Marker marker,
                ch.qos.logback.classic.Logger logger,
                ch.qos.logback.classic.Level level,
                @Nullable String format,
                @Nullable Object @Nullable [] arguments,
                @Nullable Throwable thrown) {
            // Only another filter can let an event pass whose level is switched off.
            if (level.isGreaterOrEqual(logger.getEffectiveLevel())
                    || logger.getLoggerContext().getTurboFilterList().size() > 1) {
                ProcessMdc.fill();
            }
            return FilterReply.NEUTRAL;
        }
    }
}
