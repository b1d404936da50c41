package io.actorboot.spi;

import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps an event that repeats from flooding the log. The first few events in a window of ten seconds are logged, and
 * the others are only counted. Safe on any thread.
 */
public final class LogLimit {
    public static final Duration WINDOW = Duration.ofSeconds(10);

    private final TimeSource time;
    private final int entries;
    private final @Nullable LongConsumer summary;

    private final AtomicLong count = new AtomicLong();

    // This object's lock guards these fields.
    private final Set<String> texts = new HashSet<>();
    private long windowEnd;

    /** Makes a limit of so many entries in a window. */
    public LogLimit(TimeSource time, int entries) {
        this(time, entries, null);
    }

    /** At the end of a window in which events were not logged, {@code summary} gets the number of those events. */
    public LogLimit(TimeSource time, int entries, @Nullable LongConsumer summary) {
        this.time = time;
        this.entries = entries;
        this.summary = summary;
    }

    /** Counts an event, and returns whether the caller should log it. */
    public boolean admits() {
        // During a flood, the event is only counted for the summary, which takes no lock.
        if (summary != null && count.getAndUpdate(n -> n > entries ? n + 1 : n) > entries) {
            return false;
        }
        synchronized (this) {
            long now = beginWindowIfDue();
            if (count.get() == entries && summary != null) {
                time.schedule(windowEnd - now, this::flush);
            }
            return count.incrementAndGet() <= entries;
        }
    }

    /** Like {@link #admits()}, but a text that has been logged in this window is neither admitted nor counted. */
    public synchronized boolean admitsOnce(String text) {
        beginWindowIfDue();
        return !texts.contains(text) && admits() && texts.add(text);
    }

    /** Returns the present time. A window that owes a summary lasts until the summary has been given. */
    private long beginWindowIfDue() {
        long now = time.nanoTime();
        if (count.get() == 0 || (now - windowEnd >= 0 && (count.get() <= entries || summary == null))) {
            windowEnd = now + WINDOW.toNanos();
            count.set(0);
            texts.clear();
        }
        return now;
    }

    /** Ends the window, and gives its summary if there is one. */
    public void flush() {
        long unlogged;
        synchronized (this) {
            unlogged = count.getAndSet(0) - entries;
        }
        if (unlogged > 0 && summary != null) {
            summary.accept(unlogged);
        }
    }
}
