package io.actorboot.internal.log;

import io.actorboot.Address;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.timer.OutOfMemory;
import io.actorboot.log.LogEntry;
import io.actorboot.log.LogLevel;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.Marker;
import org.slf4j.event.DefaultLoggingEvent;
import org.slf4j.event.KeyValuePair;
import org.slf4j.event.Level;
import org.slf4j.helpers.AbstractLogger;
import org.slf4j.helpers.LegacyAbstractLogger;
import org.slf4j.helpers.MessageFormatter;
import org.slf4j.spi.CallerBoundaryAware;
import org.slf4j.spi.LoggingEventAware;
import org.slf4j.spi.LoggingEventBuilder;

/**
 * A logger that writes to the application's logging system and to a node's sinks. Its entries have the node as their
 * source, unless a subclass names another source.
 */
public class SinkLogger extends LegacyAbstractLogger implements LoggingEventAware {

    private final transient Logger delegate;
    private final transient Sinks sinks;

    public SinkLogger(String name, Sinks sinks) {
        this(LoggerFactory.getLogger(name), sinks);
    }

    SinkLogger(Logger delegate, Sinks sinks) {
        this.name = delegate.getName();
        this.delegate = delegate;
        this.sinks = sinks;
    }

    /** The lowest level that is written, or null if the logging system's level applies. */
    protected @Nullable LogLevel threshold() {
        return null;
    }

    /** The name of the only sink that gets this logger's entries, or null if they go to the usual destinations. */
    protected @Nullable String route() {
        return null;
    }

    /** The process that this logger belongs to, if any. */
    protected @Nullable Address origin() {
        return null;
    }

    protected LogEntry.Source source() {
        Address origin = origin();
        if (origin == null) {
            return LogEntry.Source.NODE;
        }
        return origin instanceof Address.Alias ? LogEntry.Source.META_PROCESS : LogEntry.Source.PROCESS;
    }

    protected Map<String, String> fields() {
        return Map.of();
    }

    /** Runs the code that passes an entry to the logging system. A subclass sets the MDC around it. */
    protected void withMdc(Runnable write) {
        write.run();
    }

    /**
     * Logs an exception from user code, and never throws. The exception's own methods and the appenders are user code
     * too, and memory may have run out.
     */
    public final void failure(String what, Throwable thrown) {
        try {
            try {
                error("{}", what, thrown);
            } catch (RuntimeException unprintable) {
                error("{}: {}", what, Formatting.of(thrown), unprintable);
            }
        } catch (Throwable unloggable) {
            OutOfMemory.record(unloggable);
        }
    }

    private boolean isEnabled(Level level) {
        LogLevel threshold = threshold();
        return threshold == null
                ? delegate.isEnabledForLevel(level)
                : levelOf(level).compareTo(threshold) >= 0;
    }

    private static LogLevel levelOf(Level level) {
        return LogLevel.valueOf(level.name());
    }

    @Override
    protected final void handleNormalizedLoggingCall(
            Level level,
            @Nullable Marker marker,
            @Nullable String pattern,
            @Nullable Object @Nullable [] arguments,
            @Nullable Throwable thrown) {
        DefaultLoggingEvent event = new DefaultLoggingEvent(level, this);
        event.setMessage(pattern);
        event.setThrowable(thrown);
        event.setCallerBoundary(getFullyQualifiedCallerName());
        if (arguments != null) {
            event.addArguments(arguments);
        }
        if (marker != null) {
            event.addMarker(marker);
        }
        log(event);
    }

    @Override
    public final void log(org.slf4j.event.LoggingEvent event) {
        LogLevel level = levelOf(event.getLevel());
        Supplier<LogEntry> entry = () -> entryOf(event);
        String route = route();
        if (route == null || !sinks.writeTo(route, level, entry)) {
            withMdc(() -> writeToDelegate(event));
            sinks.write(level, entry);
        }
    }

    private void writeToDelegate(org.slf4j.event.LoggingEvent event) {
        Level level = writableLevel(event.getLevel());
        LoggingEventBuilder line = delegate.makeLoggingEventBuilder(level);
        if (line instanceof CallerBoundaryAware located) {
            located.setCallerBoundary(event.getCallerBoundary());
        }
        line = line.setMessage(
                        level == event.getLevel()
                                ? event.getMessage()
                                : "[" + event.getLevel() + "] " + event.getMessage())
                .setCause(event.getThrowable());
        for (Object argument : orEmpty(event.getArguments())) {
            line = line.addArgument(argument);
        }
        for (Marker marker : orEmpty(event.getMarkers())) {
            line = line.addMarker(marker);
        }
        for (KeyValuePair pair : orEmpty(event.getKeyValuePairs())) {
            line = line.addKeyValue(pair.key, pair.value);
        }
        line.log();
    }

    /**
     * A process's log level overrides the level of the logging system. Logback writes an event that is built this way
     * whatever its own level is. For other logging systems, the event is raised to the lowest level that they write.
     */
    private Level writableLevel(Level level) {
        if (delegate.isEnabledForLevel(level) || delegate.getClass().getName().startsWith("ch.qos.logback.")) {
            return level;
        }
        return Stream.of(Level.DEBUG, Level.INFO, Level.WARN, Level.ERROR)
                .filter(delegate::isEnabledForLevel)
                .findFirst()
                .orElse(level);
    }

    private LogEntry entryOf(org.slf4j.event.LoggingEvent event) {
        Map<String, String> fields = new LinkedHashMap<>(fields());
        orEmpty(event.getKeyValuePairs()).forEach(pair -> fields.put(pair.key, String.valueOf(pair.value)));
        Address origin = origin();
        return new SinkEntry(
                sinks.time.now(),
                levelOf(event.getLevel()),
                source(),
                Optional.ofNullable(origin),
                String.valueOf(MessageFormatter.basicArrayFormat(event.getMessage(), event.getArgumentArray())),
                Collections.unmodifiableMap(fields),
                Optional.ofNullable(event.getThrowable()));
    }

    private static <T> List<T> orEmpty(@Nullable List<T> list) {
        return list == null ? List.of() : list;
    }

    @Override
    protected final String getFullyQualifiedCallerName() {
        return AbstractLogger.class.getName();
    }

    @Override
    public final boolean isTraceEnabled() {
        return isEnabled(Level.TRACE);
    }

    @Override
    public final boolean isDebugEnabled() {
        return isEnabled(Level.DEBUG);
    }

    @Override
    public final boolean isInfoEnabled() {
        return isEnabled(Level.INFO);
    }

    @Override
    public final boolean isWarnEnabled() {
        return isEnabled(Level.WARN);
    }

    @Override
    public final boolean isErrorEnabled() {
        return isEnabled(Level.ERROR);
    }
}
