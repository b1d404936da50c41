package io.actorboot.spring.internal.actuator;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorNode;
import io.actorboot.Address;
import io.actorboot.log.LogEntry;
import io.actorboot.log.LogLevel;
import io.actorboot.log.LogSink;
import io.actorboot.log.Logs;
import io.actorboot.log.SinkOptions;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;

/** Keeps the node's latest log lines. They are kept as text, so that they retain none of the application's objects. */
final class LogTail implements LogSink {

    private static final String SINK = "actuator";
    private static final int KEPT = 1_000;
    private static final int KEPT_ERRORS = 200;
    private static final int DEFAULT_LIMIT = 200;

    private final Logs logs;

    // Guarded by this.
    private final Deque<Line> lines = new ArrayDeque<>();

    /** The errors that later lines have pushed out of {@link #lines}. */
    private final Deque<Line> olderErrors = new ArrayDeque<>();

    private long written;

    private LogTail(Logs logs) {
        this.logs = logs;
    }

    static LogTail of(ActorNode node) {
        LogTail tail = new LogTail(node.logs());
        node.logs().removeSink(SINK); // a node that the application supplies may outlive a context
        node.logs().addSink(SINK, tail, SinkOptions.defaults());
        return tail;
    }

    @Override
    public void write(LogEntry entry) {
        String text = FailureReport.truncate(entry.text());
        List<String> stack = FailureReport.stackOf(entry.exception().orElse(null));
        String origin = entry.origin().map(Address::toString).orElse(null);
        synchronized (this) {
            if (lines.size() == KEPT) {
                keepIfError(lines.removeLast());
            }
            lines.addFirst(new Line(
                    ++written,
                    entry.time(),
                    entry.level(),
                    origin,
                    entry.fields().get("actor.name"),
                    entry.fields().get("actor.key"),
                    text,
                    stack));
        }
    }

    private void keepIfError(Line old) {
        if (old.level() == LogLevel.ERROR) {
            if (olderErrors.size() == KEPT_ERRORS) {
                olderErrors.removeLast();
            }
            olderErrors.addFirst(old);
        }
    }

    Listing read(
            @Nullable String level,
            @Nullable String pid,
            @Nullable String name,
            @Nullable String key,
            @Nullable String limit) {
        LogLevel least =
                requireNonNullElse(RequestParameters.choice("level", level, LogLevel.values()), LogLevel.TRACE);
        List<Line> all;
        synchronized (this) {
            all = Stream.concat(lines.stream(), olderErrors.stream()).toList();
        }
        return new Listing(
                logs.level().orElse(null),
                List.copyOf(logs.sinks().keySet()),
                all.stream()
                        .filter(line -> line.level().compareTo(least) >= 0)
                        .filter(line -> (pid == null && name == null) || line.isAbout(pid, name, key))
                        .limit(RequestParameters.number("limit", limit, 1, KEPT, DEFAULT_LIMIT))
                        .toList());
    }

    /** The node's level and sinks, and its lines, newest first. */
    public record Listing(@Nullable LogLevel level, List<String> sinks, List<Line> lines)
            implements OperationResponseBody {}

    /** One log line. A line that the node itself has logged has no pid. */
    public record Line(
            long number,
            Instant time,
            LogLevel level,
            @Nullable String pid,
            @Nullable String name,
            @Nullable String key,
            String text,
            List<String> stack) {

        /** Matches the lines that the process has logged, and the node's lines that mention the process. */
        private boolean isAbout(@Nullable String wantedPid, @Nullable String wantedName, @Nullable String wantedKey) {
            if (pid != null) {
                return pid.equals(wantedPid)
                        || (name != null && name.equals(wantedName) && Objects.equals(key, wantedKey));
            }
            return (wantedPid != null && (" " + text).contains(" " + wantedPid))
                    || (wantedName != null
                            && text.contains(
                                    "'" + wantedName + "'" + (wantedKey == null ? "" : "[" + wantedKey + "]")));
        }
    }
}
