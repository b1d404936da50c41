package io.actorboot.internal.log;

import static java.util.Objects.requireNonNull;

import io.actorboot.Cancellable;
import io.actorboot.NameTakenException;
import io.actorboot.internal.support.Checks;
import io.actorboot.log.LogEntry;
import io.actorboot.log.LogLevel;
import io.actorboot.log.LogSink;
import io.actorboot.log.SinkOptions;
import io.actorboot.spi.TimeSource;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The sinks of one node. Safe on any thread. */
public final class Sinks {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Node");

    final TimeSource time;
    private final Set<Thread> writing = ConcurrentHashMap.newKeySet();
    private volatile Map<String, Sink> byName = Map.of();

    public Sinks(TimeSource time) {
        this.time = time;
    }

    /** Adds a sink. Cancelling the result removes this sink, but never a later sink with the same name. */
    public synchronized Cancellable add(String name, LogSink target, SinkOptions options) {
        if (byName.containsKey(Checks.name(name, "sink name"))) {
            throw new NameTakenException("a log sink called '" + name + "' exists already. Choose another name.");
        }
        Sink sink =
                new Sink(name, requireNonNull(target, "sink"), requireNonNull(options, "options"), new AtomicBoolean());
        Map<String, Sink> changed = new TreeMap<>(byName);
        changed.put(name, sink);
        byName = changed;
        return () -> remove(name, sink);
    }

    public boolean remove(String name) {
        return remove(name, byName.get(name));
    }

    private synchronized boolean remove(String name, @Nullable Sink sink) {
        Map<String, Sink> changed = new TreeMap<>(byName);
        boolean removed = changed.remove(name, sink);
        byName = changed;
        return removed;
    }

    public Map<String, SinkOptions> options() {
        Map<String, SinkOptions> options = new TreeMap<>();
        byName.forEach((name, sink) -> options.put(name, sink.options()));
        return Collections.unmodifiableMap(options);
    }

    /** Whether a sink is running on this thread. */
    public boolean isWriting() {
        return writing.contains(Thread.currentThread());
    }

    /** Offers a line to every sink that is not hidden. */
    void write(LogLevel level, Supplier<LogEntry> entry) {
        Map<String, Sink> all = byName;
        if (!all.isEmpty()) {
            write(all.values().stream().filter(sink -> !sink.options().hidden()), level, entry);
        }
    }

    /** Offers a line to one sink. Returns false if there is no such sink. */
    boolean writeTo(String name, LogLevel level, Supplier<LogEntry> entry) {
        Sink sink = byName.get(name);
        write(Stream.ofNullable(sink), level, entry);
        return sink != null;
    }

    private void write(Stream<Sink> candidates, LogLevel level, Supplier<LogEntry> line) {
        List<Sink> receivers = candidates
                .filter(sink -> sink.options().levels().contains(level))
                .toList();
        // A sink that logs would otherwise call itself without end.
        if (receivers.isEmpty() || !writing.add(Thread.currentThread())) {
            return;
        }
        try {
            LogEntry entry = line.get();
            receivers.forEach(sink -> sink.write(entry));
        } finally {
            writing.remove(Thread.currentThread());
        }
    }

    private record Sink(String name, LogSink target, SinkOptions options, AtomicBoolean failing) {

        void write(LogEntry entry) {
            try {
                target.write(entry);
                failing.set(false);
            } catch (Throwable e) {
                if (!failing.getAndSet(true)) {
                    LOG.error("The log sink '{}' failed. Its further failures in a row are not logged.", name, e);
                }
            }
        }
    }
}
