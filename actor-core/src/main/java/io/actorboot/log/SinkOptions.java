package io.actorboot.log;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;

/**
 * Selects the log entries that a sink gets. This class is immutable: each {@code with} method returns a changed copy.
 */
public final class SinkOptions {

    private static final SinkOptions DEFAULTS = new SinkOptions(EnumSet.range(LogLevel.TRACE, LogLevel.ERROR), false);

    private final Set<LogLevel> levels;
    private final boolean hidden;

    private SinkOptions(Set<LogLevel> levels, boolean hidden) {
        this.levels = Collections.unmodifiableSet(EnumSet.copyOf(levels));
        this.hidden = hidden;
    }

    /** Returns the default options, with which a sink gets every entry that is logged. */
    public static SinkOptions defaults() {
        return DEFAULTS;
    }

    /**
     * Limits the sink to entries that have exactly one of the given levels. This setting does not lower the log level
     * of any process, so the sink gets only entries that are logged anyway.
     */
    public SinkOptions withLevels(LogLevel level, LogLevel... more) {
        return new SinkOptions(EnumSet.of(level, more), hidden);
    }

    /**
     * Sets whether the sink is hidden. A hidden sink gets only the entries of processes that select the sink with
     * {@link ProcessLogger#routeTo}. The default is false.
     */
    public SinkOptions withHidden(boolean hidden) {
        return new SinkOptions(levels, hidden);
    }

    /** Returns the levels of the entries that the sink gets. */
    public Set<LogLevel> levels() {
        return levels;
    }

    /** Returns whether the sink gets only the entries that are {@linkplain ProcessLogger#routeTo routed} to it. */
    public boolean hidden() {
        return hidden;
    }
}
