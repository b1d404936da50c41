package io.actorboot.internal.report;

import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.TimeSource;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * Keeps the repeated failures of a component from flooding the log. Of each kind of failure, the first few in a window
 * of time are logged in full, and the others are counted and summarized in one line. Safe on any thread.
 */
public final class FailureLog {
    private static final int ENTRIES_PER_WINDOW = 10;
    private static final Duration WINDOW = Duration.ofSeconds(10);

    private final TimeSource time;
    private final Logger log;

    /**
     * The windows that are open, or have ended without a summary. Components and kinds are classes, so there are few.
     */
    private final Map<Kind, Window> windows = new HashMap<>();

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
    public synchronized boolean admits(String component, String what, @Nullable Class<?> exception) {
        Kind kind = new Kind(component, what, exception);
        long now = time.nanoTime();
        Window window = windows.get(kind);
        if (window == null || (now - window.end >= 0 && window.count <= ENTRIES_PER_WINDOW)) {
            window = new Window(now + WINDOW.toNanos());
            windows.put(kind, window);
        }
        if (++window.count == ENTRIES_PER_WINDOW + 1) {
            time.schedule(window.end - now, () -> summarize(kind));
        }
        return window.count <= ENTRIES_PER_WINDOW;
    }

    /** Logs the counts that have been held back so far. */
    public void flush() {
        List<Kind> kinds;
        synchronized (this) {
            kinds = List.copyOf(windows.keySet());
        }
        kinds.forEach(this::summarize);
    }

    private void summarize(Kind kind) {
        Window window;
        synchronized (this) {
            window = windows.remove(kind);
        }
        if (window != null && window.count > ENTRIES_PER_WINDOW) {
            log.error(
                    "{} more times within {}, a process of '{}' {}{}",
                    window.count - ENTRIES_PER_WINDOW,
                    Formatting.of(WINDOW),
                    kind.component,
                    kind.what,
                    kind.exception == null ? "" : ", with " + kind.exception.getName());
        }
    }

    private record Kind(
            String component, String what, @Nullable Class<?> exception) {}

    private static final class Window {
        final long end;
        long count;

        Window(long end) {
            this.end = end;
        }
    }
}
