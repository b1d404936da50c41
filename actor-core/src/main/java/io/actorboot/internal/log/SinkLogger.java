package io.actorboot.internal.log;

import io.actorboot.Address;
import io.actorboot.internal.support.Formatting;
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

/** A logger that writes to the application's logging system and to a node's sinks. It speaks for the node itself. */
public class SinkLogger extends LegacyAbstractLogger implements LoggingEventAware {

    private final transient Logger system;
    private final transient Sinks sinks;

    public SinkLogger(String name, Sinks sinks) {
        this(LoggerFactory.getLogger(name), sinks);
    }

    SinkLogger(Logger system, Sinks sinks) {
        this.name = system.getName();
        this.system = system;
        this.sinks = sinks;
    }

    /** The least level that is written, or null if the logging system decides. */
    protected @Nullable LogLevel threshold() {
        return null;
    }

    /** The one sink that gets the lines, if there is one. */
    protected @Nullable String route() {
        return null;
    }

    /** The process that this logger speaks for. */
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

    /** Runs the step that hands a line to the logging system. */
    protected void withMdc(Runnable write) {
        write.run();
    }

    /** Logs what a user's code threw. That exception's own methods are the user's code too, and may throw. */
    public final void failure(String what, Throwable thrown) {
        try {
            error("{}", what, thrown);
        } catch (RuntimeException unprintable) {
            error("{}: {}", what, Formatting.of(thrown), unprintable);
        }
    }

    private boolean isEnabled(Level level) {
        LogLevel threshold = threshold();
        return threshold == null
                ? system.isEnabledForLevel(level)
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
            withMdc(() -> toSystem(event));
            sinks.write(level, entry);
        }
    }

    private void toSystem(org.slf4j.event.LoggingEvent event) {
        Level level = writable(event.getLevel());
        LoggingEventBuilder line = system.makeLoggingEventBuilder(level);
        if (line instanceof CallerBoundaryAware located) {
            located.setCallerBoundary(event.getCallerBoundary());
        }
        line = line.setMessage(
                        level == event.getLevel()
                                ? event.getMessage()
                                : "[" + event.getLevel() + "] " + event.getMessage())
                .setCause(event.getThrowable());
        for (Object argument : orNone(event.getArguments())) {
            line = line.addArgument(argument);
        }
        for (Marker marker : orNone(event.getMarkers())) {
            line = line.addMarker(marker);
        }
        for (KeyValuePair pair : orNone(event.getKeyValuePairs())) {
            line = line.addKeyValue(pair.key, pair.value);
        }
        line.log();
    }

    /**
     * A process's level overrides the logging system's. Logback writes a built line whatever its own level is. For the
     * others, the line is raised to a level that they do write.
     */
    private Level writable(Level level) {
        if (system.isEnabledForLevel(level) || system.getClass().getName().startsWith("ch.qos.logback.")) {
            return level;
        }
        return Stream.of(Level.DEBUG, Level.INFO, Level.WARN, Level.ERROR)
                .filter(system::isEnabledForLevel)
                .findFirst()
                .orElse(level);
    }

    private LogEntry entryOf(org.slf4j.event.LoggingEvent event) {
        Map<String, String> fields = new LinkedHashMap<>(fields());
        orNone(event.getKeyValuePairs()).forEach(pair -> fields.put(pair.key, String.valueOf(pair.value)));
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

    private static <T> List<T> orNone(@Nullable List<T> list) {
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
