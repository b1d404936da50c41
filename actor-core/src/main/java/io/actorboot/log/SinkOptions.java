package io.actorboot.log;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;

/** Which entries a sink gets. Immutable: each {@code with} method returns a changed copy. */
public final class SinkOptions {

    private static final SinkOptions DEFAULTS = new SinkOptions(EnumSet.range(LogLevel.TRACE, LogLevel.ERROR), false);

    private final Set<LogLevel> levels;
    private final boolean hidden;

    private SinkOptions(Set<LogLevel> levels, boolean hidden) {
        this.levels = Collections.unmodifiableSet(EnumSet.copyOf(levels));
        this.hidden = hidden;
    }

    /** Returns the options of a sink that gets every line that is logged. */
    public static SinkOptions defaults() {
        return DEFAULTS;
    }

    /** Takes only lines of exactly these levels. It does not lower the level of any process. */
    public SinkOptions withLevels(LogLevel level, LogLevel... more) {
        return new SinkOptions(EnumSet.of(level, more), hidden);
    }

    /** Takes only the lines of processes that {@linkplain ProcessLogger#routeTo name this sink}. */
    public SinkOptions withHidden(boolean hidden) {
        return new SinkOptions(levels, hidden);
    }

    /** Returns the levels. */
    public Set<LogLevel> levels() {
        return levels;
    }

    /** Returns whether the sink is hidden. */
    public boolean hidden() {
        return hidden;
    }
}
