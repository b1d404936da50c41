package io.actorboot.internal.report;

import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.LogLimit;
import io.actorboot.spi.TimeSource;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * Keeps the repeated failures of a component from flooding the log. Of each kind of failure, the first few in a window
 * of time are logged in full, and the others are counted and summarized in one line. Safe on any thread.
 */
public final class FailureLog {
    private static final int ENTRIES_PER_WINDOW = 10;

    private final TimeSource time;
    private final Logger log;

    /** Components and kinds are classes, so there are few. */
    private final Map<Kind, LogLimit> limits = new ConcurrentHashMap<>();

    public FailureLog(TimeSource time, Logger log) {
        this.time = time;
        this.log = log;
    }

    /**
     * Counts a failure, and returns whether the caller should log it.
     *
     * @param exception the class of what was thrown, or null if nothing was
     * @param what says what happened, as a verb phrase that names no single process
     */
    public boolean admits(String component, String what, @Nullable Class<?> exception) {
        return limits.computeIfAbsent(
                        new Kind(component, what, exception),
                        kind -> new LogLimit(time, ENTRIES_PER_WINDOW, unlogged -> summarize(kind, unlogged)))
                .admits();
    }

    /** Logs the counts that have been held back so far. */
    public void flush() {
        limits.values().forEach(LogLimit::flush);
    }

    private void summarize(Kind kind, long unlogged) {
        log.error(
                "{} more times within {}, a process of '{}' {}{}",
                unlogged,
                Formatting.of(LogLimit.WINDOW),
                kind.component,
                kind.what,
                kind.exception == null ? "" : ", with " + kind.exception.getName());
    }

    private record Kind(
            String component, String what, @Nullable Class<?> exception) {}
}
