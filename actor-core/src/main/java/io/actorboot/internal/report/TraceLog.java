package io.actorboot.internal.report;

import io.actorboot.internal.log.SinkLogger;
import io.actorboot.internal.log.Sinks;
import io.actorboot.log.LogLevel;
import org.jspecify.annotations.Nullable;

/**
 * Logs each spawn, exit, link and message to another node at the level TRACE. While that level is off, the cost is the
 * reading of one field: callers ask {@link #isOn} first, and the logging system is asked only by {@link #refresh}.
 */
public final class TraceLog extends SinkLogger {

    private volatile @Nullable LogLevel nodeLevel;
    private volatile boolean isOn;

    public TraceLog(Sinks sinks) {
        super("io.actorboot.Trace", sinks);
        refresh();
    }

    public boolean isOn() {
        return isOn;
    }

    /** Reads the level of the logging system again. */
    public synchronized void refresh() {
        isOn = isTraceEnabled();
    }

    public void setNodeLevel(@Nullable LogLevel level) {
        nodeLevel = level;
        refresh();
    }

    /** Any other level of the node leaves the decision to the logging system. */
    @Override
    protected @Nullable LogLevel threshold() {
        return nodeLevel == LogLevel.TRACE ? LogLevel.TRACE : null;
    }
}
