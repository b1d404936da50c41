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
 * Fills in the running process's MDC before Logback looks at a line. While it cannot, the node does so at each turn.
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
            // First, since a later filter may read the MDC or have the last word.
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

        /** Logback also calls this when it is configured anew, and then drops the filter. */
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
            ProcessMdc.fill();
            return FilterReply.NEUTRAL;
        }
    }
}
