package io.actorboot.internal.logging;

import io.actorboot.ActorRef;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.Router;
import io.actorboot.log.LogLevel;
import io.actorboot.log.LogSink;
import io.actorboot.log.Logs;
import io.actorboot.log.SinkOptions;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The part of a node that deals with log levels and sinks. */
public record NodeLogs(NodeRuntime runtime) implements Logs {

    @Override
    public Optional<LogLevel> level() {
        return Optional.ofNullable(runtime.logLevel);
    }

    @Override
    public Optional<LogLevel> level(ActorRef process) {
        return Optional.ofNullable(
                find(process, "read the log level of").settings().logLevel());
    }

    @Override
    public void setLevel(@Nullable LogLevel level) {
        runtime.logLevel = level;
        runtime.trace.setNodeLevel(level);
    }

    @Override
    public void setLevel(ActorRef process, @Nullable LogLevel level) {
        LocalProcess target = find(process, "set the log level of");
        target.changeSettings(before -> before.withLogLevel(level));
        Router router = target.router();
        if (router != null) {
            router.setChildLogLevel(level);
        }
    }

    private static LocalProcess find(ActorRef target, String action) {
        LocalProcess process = Ref.of(target).process();
        if (process == null || process.isDead()) {
            throw Ref.of(target).missing(action);
        }
        return process;
    }

    @Override
    public void addSink(String name, LogSink sink, SinkOptions options) {
        runtime.sinks.add(name, sink, options);
    }

    @Override
    public boolean removeSink(String name) {
        return runtime.sinks.remove(name);
    }

    @Override
    public Map<String, SinkOptions> sinks() {
        return runtime.sinks.options();
    }
}
